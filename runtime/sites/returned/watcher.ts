// Learns from V8's hooks when promises settle, and whether they have a handler. A handler of ours on a pending promise
// would hide an unhandled rejection, and cut the callers out of async stack traces.

import { type Call, runningCall } from "../../calls/call.ts";
import { offTheClock, stack } from "../../calls/stack.ts";
import { now } from "../../platform/clock.ts";
import { FieldTarget } from "../../platform/field-target.ts";
import { inspectState, type PromiseState, startPromiseHooks } from "../../platform/promise-hooks.ts";
import { endWhenSettled } from "./settlement.ts";

/** The hooks slow every promise, so they stop after this many promises in which no call has waited. */
const MOST_IDLE_PROMISES = 1000;

/** What is known of one promise. */
export class Watch {
  /** V8's hook does not say whether a promise was fulfilled or rejected, so that gives "settled". */
  state: PromiseState | "settled";
  /** `Watcher.starts` when this watch was made. If the hooks have stopped since, the watch may have missed events. */
  readonly start: number;
  /**
   * `then` and `await` each make a child promise, so this counts the children. V8 also names an async function's promise
   * as the parent of the one that wraps an awaited value. Only such a child settles before its parent, and is then taken
   * off. So the count is right once the promise has settled. Handlers from before the watch began are missing.
   */
  handlers = 0;
  parent: Watch | undefined;
  /** The calls that wait for the promise. Only the promise holds them, so they are collected if it never settles. */
  calls: Call[] | undefined = undefined;

  constructor(state: PromiseState, start: number, parent?: Watch) {
    this.state = state;
    this.start = start;
    this.parent = parent;
  }
}

class Watched extends FieldTarget {
  #watch: Watch;

  constructor(promise: object, watch: Watch) {
    super(promise);
    this.#watch = watch;
  }

  static get(promise: object): Watch | undefined {
    return #watch in promise ? promise.#watch : undefined;
  }

  static set(promise: object, watch: Watch): void {
    if (#watch in promise) promise.#watch = watch;
    else new Watched(promise, watch);
  }
}

export class Watcher {
  stop: (() => void) | undefined = undefined;
  starts = 0;
  /** How many promises have calls that wait for them. */
  awaited = 0;
  idlePromises = 0;

  /** Watches the promises that are made inside a timed call. Any other promise is inspected if a timed call returns it. */
  readonly init = (promise: Promise<unknown>, parent: Promise<unknown> | undefined): void => {
    const ofParent = parent === undefined ? undefined : Watched.get(parent);
    if (ofParent !== undefined) ofParent.handlers++;
    const pendingParent = ofParent?.state === "pending" ? ofParent : undefined;
    if (pendingParent !== undefined || stack.top !== 0)
      new Watched(promise, new Watch("pending", this.starts, pendingParent));
    if (this.awaited !== 0 || ++this.idlePromises < MOST_IDLE_PROMISES) return;
    this.stop?.();
    this.stop = undefined;
  };

  readonly settled = (promise: Promise<unknown>): void => {
    const watch = Watched.get(promise);
    if (watch === undefined) return;
    const { parent, calls } = watch;
    watch.state = "settled";
    watch.parent = watch.calls = undefined;
    if (parent?.state === "pending") parent.handlers--;
    if (calls === undefined) return;
    this.awaited--;
    // Inside this hook, the promise still reads as pending.
    endWhenSettled(promise, watch, calls, now());
  };

  /** Starts the hooks if they are off. */
  watchOf(promise: Promise<unknown>): Watch {
    this.idlePromises = 0;
    const known = Watched.get(promise);
    if (known?.start === this.starts && this.stop !== undefined) return known;
    // The promise's work goes on while we are off the clock, so the open calls have to take their start times first.
    runningCall();
    return offTheClock(() => this.inspect(promise));
  }

  inspect(promise: Promise<unknown>): Watch {
    if (this.stop === undefined) {
      this.stop = startPromiseHooks({ init: this.init, settled: this.settled });
      this.starts++;
    }
    const watch = new Watch(inspectState(promise), this.starts);
    Watched.set(promise, watch);
    return watch;
  }

  /** The promise has to be pending. */
  addCall(watch: Watch, call: Call): void {
    if (watch.calls !== undefined) watch.calls.push(call);
    else {
      watch.calls = [call];
      this.awaited++;
    }
  }
}
