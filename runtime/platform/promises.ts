import { isPromise, isProxy } from "./host.ts";

// The engine's own Promise, even where a library has replaced the global.
const nativePrototype: Promise<unknown> = /* @__PURE__ */ Object.getPrototypeOf(/* @__PURE__ */ (async () => {})());

const nativeThen = /* @__PURE__ */ Reflect.get(nativePrototype, "then");

export function isObject(value: unknown): value is { then?: unknown } {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === "function";
}

/** Whether the promise's class is the `Promise` of some realm, and no subclass. */
export function isOfPromiseClass(promise: Promise<unknown>): boolean {
  const prototype = Object.getPrototypeOf(promise);
  if (prototype === nativePrototype) return true;
  // A subclass puts more links between the promise and `Object.prototype`.
  const grandparent = Object.getPrototypeOf(prototype ?? {});
  return grandparent !== null && Object.getPrototypeOf(grandparent) === null;
}

/** A promise of any realm that is no subclass and has no `then` of its own. */
export function isPlainPromise(value: unknown): value is Promise<unknown> {
  return isPromise(value) && !Object.hasOwn(value, "then") && isOfPromiseClass(value);
}

/** The `Object.prototype` of the realm in which an object literal was made. */
const realmOf: (literal: object) => object = Object.getPrototypeOf;

/** A `vm` context may have a microtask queue of its own, whose `await` never resumes for a promise that we have made. */
export function isOfOurRealm(literal: object): boolean {
  return realmOf(literal) === Object.getPrototypeOf(nativePrototype);
}

/**
 * What an async function has to await so that its call ends when its result settles, or nothing for a plain value.
 * For a promise of the function's own realm that is the promise itself, and built code then spends one more tick, as
 * `return` would have. `literal` is made in that realm. If `then` throws here, the `return` would have too.
 */
export function pending(result: unknown, literal: object): unknown {
  if (!isObject(result)) return undefined;
  const then = result.then;
  return typeof then === "function" ? toAwaitable(result, then, literal) : undefined;
}

function toAwaitable(result: object, then: CallableFunction, literal: object): unknown {
  if (isPromise(result)) {
    const prototype = result.constructor?.prototype;
    if (prototype?.then === then && Object.getPrototypeOf(prototype) === realmOf(literal)) return result;
  }
  // The stand-in holds `then`, so that a getter runs once and `await` cannot skip an override.
  // biome-ignore lint/suspicious/noThenProperty: it stands in for a thenable
  const standIn = { then: Function.prototype.bind.call(then, result) };
  return isOfOurRealm(literal) ? adopt(standIn) : standIn;
}

/** Calls the engine's own `then`. `isOfPromiseClass` has to hold, or a subclass's constructor would run. */
export function addHandlers(
  promise: Promise<unknown>,
  onResult: ((result: unknown) => unknown) | undefined,
  onError?: (error: unknown) => unknown,
): Promise<unknown> {
  return Reflect.apply(nativeThen, promise, [onResult, onError]);
}

/** A function that the engine has made to resolve a promise, such as the one that `await` gives to `then`. */
export function isResolvingFunction(value: unknown): value is () => void {
  if (typeof value !== "function" || isProxy(value)) return false;
  // A bound function has the same text, and a name.
  return Function.prototype.toString.call(value) === "function () { [native code] }" && value.name === "";
}

/**
 * V8 finds an error's async callers by going from promise to promise, and knows an `await` of a thenable by its handler.
 * Where we have wrapped that handler, this function links it to `derived`, the promise that `then` has returned. The link
 * never settles, and calls nothing. The built-in `finally` gets no link, since the program keeps its `derived`.
 */
export function linkForStackTraces(thenable: object, derived: unknown, onResult: unknown): void {
  if (!isResolvingFunction(onResult) || !isPlainPromise(derived)) return;
  if (isPromise(thenable) && thenable.finally === nativePrototype.finally) return;
  const never = (): Promise<never> => new (nativePrototype.constructor as PromiseConstructor)(() => {});
  addHandlers(addHandlers(derived, never, never), onResult);
}

/** A library such as zone.js or Bluebird may have replaced the global, which code compiled for an old target awaits with. */
export function isPromiseNative(): boolean {
  return globalThis.Promise?.prototype === nativePrototype;
}

/** Takes the first step of `await value` now. Awaiting the result takes the same ticks, and reads `then` no more often. */
export function adopt(value: unknown): unknown {
  return isObject(value) && !isPlainPromise(value) && isPromiseNative() ? globalThis.Promise.resolve(value) : value;
}
