// What the runtime needs from its surroundings, using only what every JavaScript engine has.
// The browser build puts each `x.browser.ts` in the place of its `x.ts`.
import type { Terminal } from "../text/format.ts";

export const seeMoreHint = "Run tsTimed.report() for the table.";

/** A worklet and a bare realm have no `performance`. */
export function realPerformance(): typeof performance | undefined {
  return globalThis.performance;
}

export function uncheckedNow(_timeline: unknown): undefined {}

export function isPromise(value: unknown): value is Promise<unknown> {
  try {
    return value instanceof Promise;
  } catch {
    return false; // A revoked Proxy.
  }
}

/** Only Node's `util.types` can tell a Proxy from another object. */
export function isProxy(_value: object): boolean {
  return false;
}

/** To iterate over such a value runs none of the program's code. */
export const isBuiltInIterable: (value: object) => boolean = Array.isArray;

export function print(text: string): void {
  try {
    console.log("%s", text);
  } catch {
    // A broken console must not reach the timed code.
  }
}

export function terminal(): Terminal {
  return { width: Infinity, color: false };
}

/** Names this thread if it is one of several that run the program. */
export function threadName(): string | undefined {
  return undefined;
}

/** Returns the function that stops the ticks. */
export function repeat(tick: () => void, ms: number): () => void {
  const timer = setInterval(tick, ms);
  return () => clearInterval(timer);
}

export function queueMicrotask(task: () => void): void {
  (async () => {})().then(task);
}
