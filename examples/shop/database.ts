// Stands in for a database that answers any query in 2 ms.
import { setTimeout as sleep } from "node:timers/promises";

export interface Order {
  id: number;
  productId: number;
  quantity: number;
}

export interface Product {
  name: string;
  price: number;
}

const QUERY_MS = 2;

/** @timed */
export async function findOrders(limit: number): Promise<Order[]> {
  await sleep(QUERY_MS);
  return Array.from({ length: limit }, (_, id) => ({ id, productId: id % 7, quantity: 1 + (id % 3) }));
}

/** @timed */
export async function findProduct(id: number): Promise<Product> {
  await sleep(QUERY_MS);
  return { name: `product ${id}`, price: 3 + id };
}
