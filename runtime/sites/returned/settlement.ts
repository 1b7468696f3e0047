// Ends the calls that returned a promise, once it has settled.
//
// The calls have to end before the program's handlers run, which may read the figures. But a handler of ours runs after
// those, and to inspect the promise takes longer than all else that we do for a call. So a call is counted as a success,
// and its error is added later. Only where the outcome is printed, or given to a sink, is the promise inspected first.

import { type Attachment, attach } from "../../calls/attach.ts";
import type { Call } from "../../calls/call.ts";
import { offTheClock, stack } from "../../calls/stack.ts";
import { afterMicrotasks, queueMicrotask } from "../../platform/host.ts";
import { inspectState } from "../../platform/promise-hooks.ts";
import { addHandlers, isOfPromiseClass } from "../../platform/promises.ts";
import { shared } from "../../platform/shared.ts";
import type { Watch } from "./watcher.ts";

/** A batch holds its promises, and so their values. */
const MOST_IN_BATCH = 100;
const MOST_WAITING_BATCHES = 10;

/** In place of the time of settling, for a promise that had settled before the return. */
const AT_THE_RETURN = Infinity;

/** The batches whose calls have been counted as successes, though some of their promises may have been rejected. */
const undecided = shared("undecided", new Set<Batch>());

const decidesOutcomes = shared<Attachment>("decide-outcomes", {
  catchUp() {
    for (const each of undecided) for (const settlement of each) settlement.decideNow();
  },
});

class Settlement {
  readonly promise: Promise<unknown>;
  readonly watch: Watch;
  readonly calls: Call[];
  readonly endMs: number;
  isDecided = false;

  constructor(promise: Promise<unknown>, watch: Watch, calls: Call[], endMs: number) {
    this.promise = promise;
    this.watch = watch;
    this.calls = calls;
    this.endMs = endMs;
  }

  showsOutcome(): boolean {
    for (const call of this.calls) if (call.showsOutcome(this.endMs)) return true;
    return false;
  }

  inspect(): void {
    if (this.watch.state !== "settled") return;
    try {
      this.watch.state = offTheClock(() => inspectState(this.promise));
    } catch {
      this.watch.state = "fulfilled"; // A getter of a subclass has thrown.
    }
  }

  /** Whether a handler of ours would change nothing: the promise has one already or is fulfilled, and is of no subclass. */
  takesHandler(): boolean {
    return (this.watch.handlers > 0 || this.watch.state === "fulfilled") && isOfPromiseClass(this.promise);
  }

  endCalls(): void {
    const { promise, watch, endMs } = this;
    if (this.showsOutcome()) this.inspect();
    const { state } = watch;
    for (const call of this.calls) {
      if (call.row.fn.descriptor.capture === true && this.takesHandler()) call.captureFrom?.(promise);
      if (endMs === AT_THE_RETURN) call.end(state !== "rejected", promise);
      else call.endAt(endMs, state !== "rejected", promise);
    }
    if (state === "settled") addToBatch(this);
  }

  addErrors(): void {
    if (!this.isDecided) for (const call of this.calls) call.addError();
    this.isDecided = true;
  }

  decideNow(): void {
    this.inspect();
    if (this.watch.state === "rejected") this.addErrors();
    this.isDecided = true;
  }
}

/** Settlements whose outcomes are learnt together, since to queue a task for each would double the cost of a call. */
type Batch = Settlement[];

let batch: Batch | undefined;
let willClose = false;

/** A Set's discarded tables still point to the batch, and would keep its promises until a full garbage collection. */
function drop(decided: Batch): void {
  undecided.delete(decided);
  decided.length = 0;
}

function closeBatch(): void {
  const closed = batch;
  batch = undefined;
  if (closed === undefined) return;
  // Handlers cannot run while a loop that never yields fills one batch after another.
  const mayWait = undecided.size <= MOST_WAITING_BATCHES;
  for (const settlement of closed) {
    if (mayWait && settlement.takesHandler()) addHandlers(settlement.promise, undefined, () => settlement.addErrors());
    else settlement.decideNow();
  }
  if (mayWait) queueMicrotask(() => drop(closed));
  else drop(closed);
}

function addToBatch(settlement: Settlement): void {
  if (batch?.length === MOST_IN_BATCH) closeBatch();
  if (!willClose) {
    willClose = true;
    afterMicrotasks(() => {
      willClose = false;
      closeBatch();
    });
  }
  if (batch === undefined) {
    batch = [];
    undecided.add(batch);
    attach(decidesOutcomes);
  }
  batch.push(settlement);
}

const queued: Settlement[] = [];

function endQueued(): void {
  for (const settlement of queued) settlement.endCalls();
  queued.length = 0;
}

/**
 * Runs inside V8's hook. There the promise cannot be inspected yet, and an open frame of the same function would overwrite
 * the row's total. In those two cases the calls end in a microtask, which V8 queues before the promise's handlers.
 */
export function endWhenSettled(promise: Promise<unknown>, watch: Watch, calls: Call[], endMs: number): void {
  // A call that returned a thenable has usually ended before the promise from its `then` settles.
  const open = calls.some((call) => call.hasEnded) ? calls.filter((call) => !call.hasEnded) : calls;
  const settlement = new Settlement(promise, watch, open, endMs);
  if (queued.length === 0 && stack.top === 0 && !settlement.showsOutcome()) settlement.endCalls();
  else if (queued.push(settlement) === 1) queueMicrotask(endQueued);
}

export function endAtReturn(promise: Promise<unknown>, watch: Watch, call: Call): void {
  new Settlement(promise, watch, [call], AT_THE_RETURN).endCalls();
}
