import { isPromise } from "./host.ts";

// The engine's own Promise, even where a library has replaced the global.
const nativePrototype: Promise<unknown> = /* @__PURE__ */ Object.getPrototypeOf(/* @__PURE__ */ (async () => {})());

export function isObject(value: unknown): value is { then?: unknown } {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === "function";
}

/** A promise of any realm that is no subclass and has no `then` of its own. */
export function isPlainPromise(value: unknown): value is Promise<unknown> {
  if (!isPromise(value) || Object.hasOwn(value, "then")) return false;
  // A subclass puts more links between the promise and `Object.prototype`.
  const grandparent = Object.getPrototypeOf(Object.getPrototypeOf(value) ?? {});
  return grandparent !== null && Object.getPrototypeOf(grandparent) === null;
}

/**
 * What an async function has to await so that its call ends when its result settles, or nothing for a plain value.
 * For a native promise that is the promise itself, and built code then spends one more tick, as `return` would have.
 * Reading `then` may throw. So would the `return` that this stands in for.
 */
export function pending(result: unknown): unknown {
  if (!isObject(result)) return undefined;
  const then = result.then;
  return typeof then === "function" ? toAwaitable(result, then) : undefined;
}

function toAwaitable(result: object, then: CallableFunction): unknown {
  if (then === nativePrototype.then && isPromise(result) && result.constructor === nativePrototype.constructor) {
    return result;
  }
  // Holds on to `then`, so that a getter runs once and `await` cannot skip an override. It is adopted before the pause.
  // biome-ignore lint/suspicious/noThenProperty: it stands in for a thenable
  return adopt({ then: Function.prototype.bind.call(then, result) });
}

/** A library such as zone.js or Bluebird may have replaced the global, which code compiled for an old target awaits with. */
export function isPromiseNative(): boolean {
  return globalThis.Promise?.prototype === nativePrototype;
}

/** Takes the first step of `await value` now. Awaiting the result takes the same ticks, and reads `then` no more often. */
export function adopt(value: unknown): unknown {
  return isObject(value) && !isPlainPromise(value) && isPromiseNative() ? globalThis.Promise.resolve(value) : value;
}
