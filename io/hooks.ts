// The ways in which a source learns of a driver's work. No failure of a source reaches the driver.
import channels from "node:diagnostics_channel";
import { fileURLToPath } from "node:url";
import * as accessors from "../node-patches/accessors.ts";
import { describeError, warn } from "../runtime/platform/warn.ts";

const OWN_FILE = fileURLToPath(import.meta.url);
/** This file runs in a realm of its own, and the program's errors go by the program's `Error`. */
const ProgramError = globalThis.Error;

export function guarded<First, Second, Result>(
  hook: (first: First, second: Second) => Result,
): (first?: First, second?: Second) => Result | undefined {
  return (first, second) => {
    try {
      return hook(first as First, second as Second);
    } catch (error) {
      warn(`the output "io" has missed a call: ${describeError(error)}`, "io");
      return undefined;
    }
  };
}

export function subscribe<Message>(channel: string, hook: (message: Message) => void): void {
  channels.subscribe(channel, guarded(hook) as (message: unknown) => void);
}

/** Call it before adding listeners, at most one for each event. They would count toward the limit at which Node warns of a leak. */
export function withRoom<Emitter extends NodeJS.EventEmitter>(emitter: Emitter): Emitter {
  const most = emitter.getMaxListeners();
  return most > 0 ? emitter.setMaxListeners(most + 1) : emitter;
}

/** Calls `hook` before each use of a method, with no frame of ours in the method's stack traces. */
export function beforeUse<Self>(holder: object, name: string, hook: (self: Self) => void): void {
  accessors.onRead<Self>(holder, name, guarded(hook));
}

export function onNextWrite<Self>(holder: object, name: string, hook: (self: Self) => void): void {
  accessors.onNextWrite<Self>(holder, name, guarded(hook));
}

/** For a driver's own callback, which is made for each call and throws nothing. */
export function precede<Name extends string>(
  object: Record<Name, CallableFunction>,
  name: Name,
  hook: () => void,
): void {
  const [callback, run] = [object[name], guarded(hook)];
  object[name] = function (this: unknown, ...args: unknown[]): unknown {
    run();
    return Reflect.apply(callback, this, args);
  };
}

/** Runs before a method, and may change `args`. What it gives runs when the method has returned or thrown. */
export type Around<Self, Result> = (self: Self, args: unknown[]) => ((ok: boolean, result: Result) => void) | undefined;

const dropOwnFrame = guarded((error: unknown): void => {
  const { stack } = Object(error);
  const lines = typeof stack === "string" ? stack.split("\n") : [];
  const own = lines.findIndex((line) => line.includes(OWN_FILE));
  if (own > 0) Reflect.set(error as object, "stack", lines.toSpliced(own, 1).join("\n"));
});

/** An error that the method throws gets one more frame than usual, and then loses the wrapper's. */
export function wrap<Self, Result = unknown>(holder: object, name: string, around: Around<Self, Result>): void {
  const [method, before]: [CallableFunction, Around<Self, Result>] = [Reflect.get(holder, name), guarded(around)];
  function wrapper(this: Self, ...args: unknown[]): unknown {
    const after = before(this, args);
    const limit = ProgramError.stackTraceLimit;
    const isRaised = limit > 0 && Reflect.set(ProgramError, "stackTraceLimit", limit + 1);
    let [ok, result]: [boolean, unknown] = [false, undefined];
    try {
      result = Reflect.apply(method, this, args);
      ok = true;
      return result;
    } catch (error) {
      dropOwnFrame(error);
      throw error;
    } finally {
      if (isRaised && ProgramError.stackTraceLimit === limit + 1) ProgramError.stackTraceLimit = limit;
      if (after) guarded(after)(ok, result as Result);
    }
  }
  Object.defineProperties(wrapper, { name: { value: method.name }, length: { value: method.length } });
  Object.setPrototypeOf(wrapper, Object.getPrototypeOf(method));
  Object.defineProperty(holder, name, { value: wrapper, writable: true, configurable: true });
}
