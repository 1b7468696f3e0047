// A call of an io row. It is on the stack only while a synchronous driver works for it, between `resume` and `pause`.
import { type Call, type Ending, inProgress } from "../../calls/call.ts";
import type { LiveRow } from "../../calls/functions.ts";
import { ObservedCall, observation } from "../../calls/observed-call.ts";
import { now } from "../../platform/clock.ts";
import { inspectState } from "../../platform/promise-hooks.ts";
import { BEGUN } from "../../record/figures.ts";
import type { IoParts } from "../../record/io-parts.ts";
import { memory } from "../../record/memory.ts";
import { endWithPromise } from "../returned/promises.ts";
import { type Asker, nodeOf } from "./asker.ts";

/** A call counts for this many of its callers, the nearest ones. */
const MOST_CALLERS = 8;
/** More than any function's `pauseAt`. */
const PAUSES_IN_KEY = 2 ** 20;

export class IoCall extends ObservedCall {
  readonly parts: IoParts;
  /** Set at the call's end. */
  ms = 0;
  onEnd: (() => void) | undefined = undefined;

  constructor(row: LiveRow, parts: IoParts) {
    super(row);
    this.parts = parts;
  }

  beginFor(asker: Asker, startMs?: number): this {
    this.caller = asker.call;
    if (observation.callers !== undefined) this.linkUnder(nodeOf(asker));
    if (observation.observers.length > 0 && asker.isSink !== true) this.notifyStart(undefined);
    memory.floats[this.row.at + BEGUN]++;
    this.startMs = startMs ?? now();
    return this;
  }

  /** Only the first ending counts, since a driver may report more than one. */
  finish(ok: boolean, endMs: number = now()): void {
    if (this.hasEnded === false) this.endAt(endMs, ok);
  }

  /** The promise gets no handler, so its async stack traces and its unhandled rejection stay as they were. */
  finishWith(promise: Promise<unknown>): void {
    if (!endWithPromise(promise, [this])) this.finish(inspectState(promise) !== "rejected");
  }

  /** Counts this call, which has ended, as one that kept others from a connection of the pool. */
  addToPool(pool: string): void {
    this.parts.add(this.row.fn.place, pool, () => ({ pool }), this.ms);
  }

  addToCaller({ row, pauseAt }: Call): void {
    if (row.identity.kind !== undefined) return;
    const line = pauseAt === 0 ? undefined : row.lines?.spots[pauseAt >> 1][0];
    const describe = () => ({ caller: row.identity, ...(line && { line }) });
    this.parts.add(this.row.fn.place, row.at * PAUSES_IN_KEY + pauseAt, describe, this.ms);
  }

  override afterEnd(ending: Ending, frame: number): void {
    this.ms = ending.ms;
    // A recursion has one row many times among the callers, and its innermost call stands for them all.
    const rows: LiveRow[] = [];
    let caller = inProgress(this.caller);
    for (let depth = 0; caller !== undefined && depth < MOST_CALLERS; depth++, caller = inProgress(caller.caller)) {
      if (!rows.includes(caller.row)) this.addToCaller(caller);
      rows[depth] = caller.row;
    }
    this.onEnd?.();
    super.afterEnd(ending, frame);
  }
}
