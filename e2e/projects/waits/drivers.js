// Each driver and ORM behind one face. `find` gives the name of an item, `hold` keeps a connection for 0.3 s, `fail`
// rejects, and `count` is the server's own count of what `find` and `more` send. `more` uses transactions and streams.
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const { POSTGRES_URL, MYSQL_URL, REDIS_URL, MONGODB_URL } = process.env;
const POOL = 2;

const ITEMS = "(id int primary key, name text not null)";
const ROWS = "insert into items values (1, 'one'), (2, 'two'), (3, 'three')";
const SEED = ["drop table if exists items", `create table items ${ITEMS}`, ROWS];
const SERVERS = {
  postgres: {
    seed: [...SEED, "create extension if not exists pg_stat_statements"],
    hold: "select pg_sleep(0.3)",
    count: "select sum(calls) as n from pg_stat_statements where query ~* '^select.*from.*items'",
  },
  mysql: {
    seed: SEED,
    hold: "select sleep(0.3)",
    count: `select sum(count_star) as n from performance_schema.events_statements_summary_by_digest
      where digest_text rlike '^SELECT.*FROM .items'`,
  },
};

/** `rowsOf` runs a statement. */
async function sqlFace(server, rowsOf, own) {
  const { seed, hold, count } = SERVERS[server];
  for (const text of seed) await rowsOf(text);
  return {
    hold: () => rowsOf(hold),
    fail: () => rowsOf("select * from missing where secret = 'hunter2'"),
    count: async () => Number((await rowsOf(count))[0].n),
    more: async () => [],
    ...own,
  };
}

async function pgPool() {
  const { default: pg } = await import("pg");
  return new pg.Pool({ connectionString: POSTGRES_URL, max: POOL });
}

async function pg() {
  const pool = await pgPool();
  const [{ default: Cursor }, { default: QueryStream }] = await Promise.all([
    import("pg-cursor"),
    import("pg-query-stream"),
  ]);
  return sqlFace("postgres", async (text) => (await pool.query(text)).rows, {
    find: async (id) => (await pool.query("select name from items where id = $1", [id])).rows[0].name,
    async more() {
      const client = await pool.connect();
      await client.query("begin");
      const cursor = client.query(new Cursor("select id from items order by id"));
      const seen = [await cursor.read(2), await cursor.read(2)];
      await cursor.close();
      for await (const row of client.query(new QueryStream("select name from items order by id"))) seen.push(row);
      const named = { name: "least", text: "select min(id) from items" };
      seen.push((await client.query(named)).rows, (await client.query({ name: "least" })).rows);
      seen.push(
        await new Promise((resolve) => client.query("select max(id) from items", (_, { rows }) => resolve(rows))),
      );
      await client.query("commit");
      client.release();
      return seen;
    },
    close: () => pool.end(),
  });
}

async function postgres(open) {
  const sql = open(POSTGRES_URL, { max: POOL, onnotice() {} });
  return sqlFace("postgres", (text) => sql.unsafe(text), {
    find: async (id) => (await sql`select name from items where id = ${id}`)[0].name,
    async more() {
      const seen = await sql.begin((inner) => [inner`select min(id) from items`, inner`select max(id) from items`]);
      for await (const rows of sql`select id from items order by id`.cursor(2)) seen.push(rows);
      return seen;
    },
    close: () => sql.end(),
  });
}

async function mysql(name) {
  const callbacks = require(name).createPool({ uri: MYSQL_URL, connectionLimit: POOL });
  const pool = callbacks.promise();
  return sqlFace("mysql", async (text) => (await pool.query(text))[0], {
    find: async (id) => (await pool.query("select name from items where id = ?", [id]))[0][0].name,
    async more() {
      const connection = await pool.getConnection();
      await connection.beginTransaction();
      const seen = [(await connection.query('select id from items where name = "two"'))[0]];
      await connection.commit();
      connection.release();
      const stream = callbacks.query("select id from items order by id").stream();
      await new Promise((resolve) => stream.on("data", (row) => seen.push(row)).on("close", resolve));
      seen.push((await pool.execute("select ? + 1 as sum", [1]))[0], await pool.execute("selec ?", [1]).catch(String));
      return seen;
    },
    close: () => pool.end(),
  });
}

async function drizzle() {
  const [{ drizzle }, { integer, pgTable, text }, { eq }] = await Promise.all(
    ["/node-postgres", "/pg-core", ""].map((path) => import(`drizzle-orm${path}`)),
  );
  const [db, items] = [drizzle(await pgPool()), pgTable("items", { id: integer(), name: text() })];
  return sqlFace("postgres", async (text) => (await db.execute(text)).rows, {
    find: async (id) => (await db.select().from(items).where(eq(items.id, id)))[0].name,
    more: () => db.transaction((inner) => inner.select().from(items)),
    close: () => db.$client.end(),
  });
}

function knex(server) {
  const [client, connection] = server === "mysql" ? ["mysql2", MYSQL_URL] : ["pg", POSTGRES_URL];
  const db = require("knex")({ client, connection, pool: { min: 0, max: POOL } });
  return sqlFace(server, (text) => db.raw(text).then((result) => result.rows ?? result[0]), {
    find: async (id) => (await db("items").where({ id }))[0].name,
    more: () => db.transaction((inner) => inner.transaction((nested) => nested("items"))),
    close: () => db.destroy(),
  });
}

function sequelize(server) {
  const { Sequelize, TEXT } = require("sequelize");
  const db = new Sequelize(server === "mysql" ? MYSQL_URL : POSTGRES_URL, { logging: false, pool: { max: POOL } });
  const Item = db.define("item", { name: TEXT }, { timestamps: false });
  return sqlFace(server, async (text) => (await db.query(text))[0], {
    find: async (id) => (await Item.findByPk(id)).name,
    more: () => db.transaction((transaction) => Item.findAll({ transaction, raw: true })),
    close: () => db.close(),
  });
}

async function prisma() {
  const { PrismaPg } = require("@prisma/adapter-pg");
  const db = new (require("./generated").PrismaClient)({
    adapter: new PrismaPg({ connectionString: POSTGRES_URL, max: POOL }),
  });
  return sqlFace("postgres", (text) => db.$queryRawUnsafe(text), {
    hold: () => db.$executeRawUnsafe(SERVERS.postgres.hold),
    find: async (id) => (await db.items.findFirst({ where: { id } })).name,
    more: () => db.$transaction([db.items.findMany(), db.items.findMany({ take: 1 })]),
    close: () => db.$disconnect(),
  });
}

/** A database in this process has no server to count, and no pool. */
function sqlite(db) {
  for (const text of SEED) db.exec(text);
  return {
    find: async (id) => db.prepare("select name from items where id = ?").get(id).name,
    fail: async () => db.prepare("select * from missing where secret = 'hunter2'"),
    async more() {
      const seen = [...db.prepare("select id from items").iterate(), db.prepare("select name from items").all()];
      for (const row of db.prepare("select id from items").iterate()) if (seen.push(row)) break;
      try {
        db.prepare("insert into items values (1, :name)").run({ name: "again" });
      } catch (error) {
        seen.push(error.stack);
      }
      return seen;
    },
    close: () => db.close(),
  };
}

async function redisFace(client, own) {
  await Promise.all(["one", "two", "three"].map((name, index) => client.set(`secret:${index + 1}`, name)));
  return {
    find: (id) => client.get(`secret:${id}`),
    fail: () => client.incr("secret:1"),
    count: async () => Number(/cmdstat_get:calls=(\d+)/.exec(await client.info("commandstats"))?.[1] ?? 0),
    more: () => client.multi().get("secret:1").get("secret:2").exec(),
    close: () => client.quit(),
    ...own,
  };
}

function ioredis(name) {
  const client = new (require(name))(REDIS_URL);
  const more = () => Promise.all([client.multi().get("secret:1").exec(), client.pipeline().get("secret:2").exec()]);
  return redisFace(client, { more });
}

async function mongoFace(client, own) {
  const items = client.db().collection("items");
  await items.deleteMany();
  await items.insertMany(["one", "two", "three"].map((name, index) => ({ _id: index + 1, name })));
  return {
    find: async (id) => (await items.findOne({ _id: id })).name,
    hold: () => items.distinct("name", { _id: 1, $where: "sleep(300) || true" }),
    fail: () => items.aggregate([{ $hunter2: 1 }]).toArray(),
    count: async () => (await client.db("admin").command({ top: 1 })).totals["test.items"].queries.count,
    more: () => items.find({}, { batchSize: 2 }).toArray(),
    close: () => client.close(),
    ...own,
  };
}

const mongodb = (name) => mongoFace(new (require(name).MongoClient)(MONGODB_URL, { maxPoolSize: POOL }));

async function mongoose() {
  const db = await require("mongoose").connect(MONGODB_URL, { maxPoolSize: POOL });
  const Item = db.model("Item", new db.Schema({ _id: Number, name: String }));
  return mongoFace(db.connection.getClient(), { find: async (id) => (await Item.findById(id)).name });
}

export const DRIVERS = {
  pg,
  postgres: async () => postgres((await import("postgres")).default),
  "postgres-3": async () => postgres((await import("postgres-3")).default),
  "postgres-3-commonjs": () => postgres(require("postgres-3")),
  mysql2: () => mysql("mysql2"),
  "mysql2-2": () => mysql("mysql2-2"),
  drizzle,
  knex: () => knex("postgres"),
  "knex-mysql": () => knex("mysql"),
  sequelize: () => sequelize("postgres"),
  "sequelize-mysql": () => sequelize("mysql"),
  prisma,
  "node-sqlite": () => sqlite(new (require("node:sqlite").DatabaseSync)(":memory:")),
  "better-sqlite3": () => sqlite(require("better-sqlite3")(":memory:")),
  "better-sqlite3-12": () => sqlite(require("better-sqlite3-12")(":memory:")),
  ioredis: () => ioredis("ioredis"),
  "ioredis-5": () => ioredis("ioredis-5"),
  redis: async () => redisFace(await require("redis").createClient({ url: REDIS_URL }).connect()),
  "redis-5": async () => redisFace(await require("redis-5").createClient({ url: REDIS_URL }).connect()),
  mongodb: () => mongodb("mongodb"),
  "mongodb-7": () => mongodb("mongodb-7"),
  mongoose,
};
