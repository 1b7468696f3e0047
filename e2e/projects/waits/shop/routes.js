import pg from "pg";

const pool = new pg.Pool({ connectionString: process.env.POSTGRES_URL, max: 2 });

function findProduct(id) {
  return pool.query("select name, cents from products where id = $1", [id]).then(({ rows }) => rows[0]);
}

export function showProduct(request, response) {
  return findProduct(request.params.id).then((product) => response.json(product));
}

export function searchProducts(request, response) {
  const found = pool.query("select id from products where md5(name) like $1", [`${request.query.code}%`]);
  return found.then(({ rows }) => response.json(rows));
}

export function showPrice(request, response) {
  const rate = fetch(`${process.env.RATES_URL}/v2/rates/${request.query.currency}?key=hunter2`).then((r) => r.json());
  return Promise.all([findProduct(request.params.id), rate]).then(([{ cents }, rate]) => response.json(cents * rate));
}

export function listOrders(_request, response) {
  const ids = Array.from({ length: 10 }, (_, index) => index + 1);
  return Promise.all(ids.map((id) => findProduct(id))).then((products) => response.json(products));
}
