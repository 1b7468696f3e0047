import { countPrimes } from "./primes.ts";

/** @timed */
function inWorker(limit: number): number {
  return countPrimes(limit);
}

addEventListener("message", ({ data }) => postMessage(inWorker(data)));
