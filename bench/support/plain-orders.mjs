// Takes the place of e2e/projects/orders/src/orders.js: the same routes, as tagged functions that never say `async`.
import { Customer, database, Item, Order, Product } from "./models.js";

const DETAILS = [Customer, { model: Item, include: [Product] }];

/** @timed */
function present(order) {
  const items = order.items.map(({ product, quantity }) => ({ name: product.name, cents: product.cents, quantity }));
  const cents = items.reduce((sum, item) => sum + item.cents * item.quantity, 0);
  return { id: order.id, customer: order.customer.name, items, cents };
}

/** @timed */
const store = {
  latest: () => Order.findAll({ include: DETAILS, order: [["id", "DESC"]], limit: 20 }),
  find: (id) => Order.findByPk(id, { include: DETAILS }),
  addItems(orderId, items, transaction) {
    const rows = items.map(({ productId, quantity }) => ({ orderId, productId, quantity }));
    return Item.bulkCreate(rows, { transaction, validate: true });
  },
  add: ({ customerId, note, items }) =>
    database.transaction((transaction) =>
      Order.create({ customerId, note }, { transaction }).then((order) =>
        store.addItems(order.id, items, transaction).then(() => order),
      ),
    ),
};

/** @timed */
export const listOrders = (_request, response) => store.latest().then((orders) => response.json(orders.map(present)));

/** @timed */
export const showOrder = (request, response) =>
  store.find(request.params.id).then((order) => (order ? response.json(present(order)) : response.sendStatus(404)));

/** @timed */
export const createOrder = (request, response) =>
  store.add(request.body).then((order) => response.status(201).json({ id: order.id }));
