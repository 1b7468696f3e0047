// Each route has one fault for the timings to find.
import { pbkdf2Sync } from "node:crypto";
import { findOrders, findProduct } from "./database.js";

/** @timed */
export async function getOrders(): Promise<object> {
  const lines = [];
  for (const order of await findOrders(16)) {
    const product = await findProduct(order.productId);
    lines.push({ id: order.id, product: product.name, total: product.price * order.quantity });
  }
  return lines;
}

/** @timed */
export async function getInvoice(): Promise<object> {
  const orders = await findOrders(3);
  const signature = pbkdf2Sync(JSON.stringify(orders), "example salt", 600_000, 32, "sha256");
  return { orders, signature: signature.toString("hex") };
}
