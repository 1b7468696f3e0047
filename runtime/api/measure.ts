import { clocks, OFF_THE_CLOCK } from "../calls/stack.ts";
import { now } from "../platform/clock.ts";
import { isThenable } from "../platform/promises.ts";

export interface Measurement<T> {
  result: T;
  ms: number;
}

/** Times one call of `fn`, and records nothing. A throw or rejection goes to the caller. */
export function measure(fn: () => never): never;
export function measure<T>(fn: () => PromiseLike<T>): Promise<Measurement<T>>;
export function measure<T>(fn: () => T): Measurement<T>;
export function measure(fn: () => unknown): Measurement<unknown> | Promise<Measurement<unknown>> {
  if (typeof fn !== "function") throw new TypeError(`ts-timed: measure() takes a function, not ${typeof fn}`);
  const offBeforeMs = clocks[OFF_THE_CLOCK];
  const startMs = now();
  const result = fn();
  const ms = now() - startMs - (clocks[OFF_THE_CLOCK] - offBeforeMs);
  if (!isThenable(result)) return { result, ms };
  return Promise.resolve(result).then((settled) => ({ result: settled, ms: now() - startMs }));
}
