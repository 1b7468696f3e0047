import { Customer, database, Item, Order, Product } from "./models.js";

const numbered = (length, make) => Array.from({ length }, (_, index) => make(index + 1));

/** Makes the tables, and fills them if they are empty. Product n costs n dollars. */
export async function seed() {
  await database.sync();
  if ((await Customer.count()) > 0) return;
  await Customer.bulkCreate(numbered(10, (n) => ({ name: `Customer ${n}` })));
  await Product.bulkCreate(numbered(10, (n) => ({ name: `Product ${n}`, cents: n * 100 })));
  await Order.bulkCreate(numbered(20, (n) => ({ customerId: Math.ceil(n / 2) })));
  await Item.bulkCreate(numbered(60, (n) => ({ orderId: Math.ceil(n / 3), productId: (n % 10) + 1, quantity: 1 })));
}
