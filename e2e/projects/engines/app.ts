import { snapshot } from "ts-timed";

/** @timed */
function fib(n: number): number {
  return n < 2 ? n : fib(n - 1) + fib(n - 2);
}

/** @timed */
async function wait(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** @timed */
function fail(): never {
  throw new Error("no luck");
}

await wait(5);
try {
  fail();
} catch {
  console.log(fib(10), snapshot().functions.length);
}
