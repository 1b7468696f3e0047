// Runs a user's sink, so that nothing it does reaches the timed code.

import type { Occasion } from "../calls/attach.ts";
import type { Ending } from "../calls/call.ts";
import type { TimedFunction } from "../calls/functions.ts";
import type { ObservedCall, Observer } from "../calls/observed-call.ts";
import { asHook, createHookRunner, stopSinkContext } from "../calls/sink-context.ts";
import { offTheClock } from "../calls/stack.ts";
import type { Sink } from "../model/types.ts";
import { isThenable } from "../platform/promises.ts";
import { shared } from "../platform/shared.ts";
import { describeError, warn } from "../platform/warn.ts";
import { endedObjectFor, objectFor } from "./call-object.ts";

/** A sink with this many promises unsettled gets no more calls until some settle. */
const MAX_PENDING = 100_000;

/** Not public. A sink's function under this key runs when the sink is added, and its result runs at the removal. */
export const WHILE_ADDED: unique symbol = Symbol.for("ts-timed.while-added");

/** A removed sink stays listed while it has promises unsettled, so that `flush()` still waits for those. */
export const sinks: { all: Set<RunningSink>; onError?: (error: unknown, sink: Sink) => unknown } = shared("sinks", {
  all: /* @__PURE__ */ new Set(),
});

export class RunningSink implements Observer {
  readonly sink: Sink;
  readonly match: RegExp | undefined;
  readonly matches = new WeakMap<TimedFunction, boolean>();
  readonly runHook = createHookRunner();
  /** For each promise that a hook has returned and that has not settled, a promise of ours that does not keep it alive. */
  readonly pending = new Set<Promise<void>>();
  readonly onRemove: (() => void) | undefined;
  removed = false;
  unflushed = false;
  overflowed = false;
  warned = false;

  constructor(sink: Sink, match: RegExp | undefined) {
    this.sink = sink;
    this.match = match;
    this.onRemove = Reflect.get(sink, WHILE_ADDED)?.();
    sinks.all.add(this);
  }

  wants(fn: TimedFunction): boolean {
    // Unlike `test`, `search` keeps no state in a global RegExp.
    if (this.match && !this.matches.has(fn)) this.matches.set(fn, fn.place.name.search(this.match) >= 0);
    return !this.match || this.matches.get(fn) === true;
  }

  start(call: ObservedCall): void {
    const object = objectFor(call); // Also for a sink with only `end`: by then the arguments and callers have changed.
    if (this.accepts()) this.run("start", () => this.sink.start?.(object));
  }

  end(call: ObservedCall, ending: Ending): void {
    this.unflushed = true;
    if (this.accepts()) this.run("end", () => this.sink.end?.(endedObjectFor(call, ending)));
  }

  /** Waits for the promises returned so far, and not for later ones, which on a busy server never stop coming. */
  async flush(): Promise<void> {
    await Promise.all(this.pending);
    this.flushNow();
    await Promise.all(this.pending);
  }

  flushAtEnd(occasion: Occasion): void {
    if (this.unflushed && (occasion === "exit" || occasion === "signal")) this.flushNow();
  }

  flushNow(): void {
    this.unflushed = false;
    if (!this.removed) offTheClock(() => this.run("flush", () => this.sink.flush?.()));
  }

  remove(): void {
    if (!this.removed) this.onRemove?.();
    this.removed = true;
    this.leaveIfDone();
  }

  leaveIfDone(): void {
    if (this.removed && this.pending.size === 0 && sinks.all.delete(this) && !sinks.all.size) stopSinkContext();
  }

  accepts(): boolean {
    if (this.removed) return false;
    if (this.pending.size < MAX_PENDING) return true;
    if (!this.overflowed) {
      this.overflowed = true;
      this.fail(new Error(`${MAX_PENDING} of its promises have not settled, so it misses calls until some do`));
    }
    return false;
  }

  has(name: keyof Sink): boolean {
    try {
      return this.sink[name] !== undefined;
    } catch {
      return true; // A getter or a Proxy has thrown. Running the hook reports that.
    }
  }

  run(name: keyof Sink, hook: () => unknown): void {
    if (!this.has(name)) return;
    const guarded = (): void => {
      try {
        const returned = hook();
        if (isThenable(returned)) this.track(returned);
      } catch (error) {
        this.fail(error);
      }
    };
    asHook(() => this.runHook(guarded));
  }

  track(promise: PromiseLike<unknown>): void {
    const forget = (): void => {
      this.pending.delete(tracked);
      this.leaveIfDone();
    };
    const tracked = Promise.resolve(promise).then(forget, (error) => {
      this.fail(error);
      forget();
    });
    this.pending.add(tracked);
  }

  fail(error: unknown): void {
    const { onError } = sinks;
    const handlerFailed = (cause: unknown): void => warn(`onSinkError failed: ${describeError(cause)}`, "onSinkError");
    if (onError) {
      try {
        const returned = offTheClock(() => onError(error, this.sink));
        if (isThenable(returned)) returned.then(undefined, handlerFailed);
      } catch (cause) {
        handlerFailed(cause);
      }
    } else if (!this.warned) {
      this.warned = true;
      const advice = "Its later failures are not printed; configure({ onSinkError }) gets them all.";
      warn(`a sink failed: ${describeError(error)}. ${advice}`, Symbol());
    }
  }
}
