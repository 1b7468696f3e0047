// No tags here: the tsconfig's `auto` times everything that this file exports.
import { scrypt } from "node:crypto";
import { promisify } from "node:util";

const PRICES = new Map([
  ["tea", 3],
  ["cake", 5],
]);

export function menu(): string {
  return [...PRICES.keys()].join(", ");
}

export function price(query: URLSearchParams): string {
  const found = PRICES.get(query.get("item") ?? "");
  if (found === undefined) throw new Error("no such item");
  return String(found);
}

/** Slow on purpose, as a password hash has to be. */
export async function hash(query: URLSearchParams): Promise<string> {
  let key: string | Buffer = query.get("text") ?? "";
  for (let round = 0; round < 10; round++) key = (await promisify(scrypt)(key, "example salt", 32)) as Buffer;
  return key.toString("hex");
}
