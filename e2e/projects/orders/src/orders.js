import { Customer, database, Item, Order, Product } from "./models.js";

const PAGE = 20;
const DETAILS = [Customer, { model: Item, include: [Product] }];

function present(order) {
  const items = order.items.map(({ product, quantity }) => ({ name: product.name, cents: product.cents, quantity }));
  const cents = items.reduce((sum, item) => sum + item.cents * item.quantity, 0);
  return { id: order.id, customer: order.customer.name, items, cents };
}

export async function listOrders(_request, response) {
  const orders = await Order.findAll({ include: DETAILS, order: [["id", "DESC"]], limit: PAGE });
  response.json(orders.map(present));
}

export async function showOrder(request, response) {
  const order = await Order.findByPk(request.params.id, { include: DETAILS });
  if (order) response.json(present(order));
  else response.sendStatus(404);
}

export async function createOrder(request, response) {
  const { customerId, note, items } = request.body;
  const order = await database.transaction(async (transaction) => {
    const created = await Order.create({ customerId, note }, { transaction });
    const rows = items.map(({ productId, quantity }) => ({ orderId: created.id, productId, quantity }));
    await Item.bulkCreate(rows, { transaction, validate: true });
    return created;
  });
  response.status(201).json({ id: order.id });
}
