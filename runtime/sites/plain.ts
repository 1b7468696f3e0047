// Functions that are neither async nor generators.
import { sample } from "../histogram.ts";
import { isPromise } from "../host.ts";
import { type Observed, observeEnd, observeStart } from "../observe.ts";
import { now, registry, type TimedFunction } from "../registry.ts";
import { pop, push, tallyAt } from "../stack.ts";
import { addNote, countUntimed, createTally, type Tally } from "../tally.ts";
import type { ByValue } from "../types.ts";
import type { RowSite } from "./site.ts";

// Asking whether a result is a promise costs a tenth of the two clock reads. The quickest calls of a function
// that has long shown its habits are let off.
const ALWAYS_CHECK_CALLS = 1000;
const ALWAYS_CHECK_MS = 0.001;

/** A call's depth on the stack, and with it the observers' view of the call, if there are any. */
export type PlainToken = number | (Observed & { depth: number });

export class PlainSite implements RowSite<PlainToken> {
  readonly nests = true;
  readonly fn: TimedFunction;
  readonly tally: Tally;
  readonly slowMs: number | undefined;

  constructor(fn: TimedFunction, by: ByValue) {
    this.fn = fn;
    this.tally = createTally(fn, by);
    this.slowMs = fn.descriptor.slowMs;
  }

  enter(args?: ArrayLike<unknown>): PlainToken {
    if (registry.recording === false) return 0;
    this.fn.started++;
    return this.fn.observers === undefined ? push(this.tally) : this.enterObserved(args);
  }

  enterObserved(args: ArrayLike<unknown> | undefined): PlainToken {
    const observed = observeStart(this.tally, args);
    const depth = push(this.tally);
    return observed ? { call: observed.call, observers: observed.observers, depth } : depth;
  }

  exit(token: PlainToken, ok: boolean, value?: unknown): unknown {
    const endMs = now();
    const depth = typeof token === "number" ? token : token.depth;
    // Never true. The pattern makes this method too long for V8 to inline. A copy in each of a thousand timed functions
    // would overflow the processor's cache and double the cost of a call.
    if (registry.depth < 0) [[[value]]] = value as unknown[][][];
    if (registry.depth > depth) closeLostFrames(depth, endMs);
    pop(this.tally, depth, ok, endMs);
    const ms = sample[0];
    if (typeof value === "object" && ok === true && (ms > ALWAYS_CHECK_MS || this.fn.started <= ALWAYS_CHECK_CALLS)) {
      this.inspect(value);
    }
    if (typeof token !== "number") observeEnd(token, ms, ok, value, { fn: this.fn, endMs, overlaps: false });
    if (this.slowMs !== undefined && ms > this.slowMs) this.fn.countSlow?.(this.tally, ms, ok, endMs);
    return value;
  }

  skip(ok: boolean, value?: unknown): unknown {
    countUntimed(this.tally, ok);
    return value;
  }

  inspect(result: unknown): void {
    if (isPromise(result)) addNote(this.tally, "returns-promise");
  }
}

/** Records the calls above `depth`, whose exits found no room on the stack. Each of them threw that overflow. */
export function closeLostFrames(depth: number, endMs: number): void {
  while (registry.depth > depth) pop(tallyAt(registry.depth), registry.depth, false, endMs);
}

export function plain(fn: TimedFunction, by: ByValue): RowSite {
  return new PlainSite(fn, by);
}
