// Reads and resets the figures of the live thread.
import type { Snapshot } from "../model/types.ts";
import { clockReadMs, now } from "../platform/clock.ts";
import { readUsage } from "../platform/usage.ts";
import { clearFigures, REPORTED_SELF } from "../record/figures.ts";
import { freeSlots } from "../record/line-tables.ts";
import { LAST_SNAPSHOT, memory, PERIOD_START } from "../record/memory.ts";
import { snapshotOf } from "../record/read.ts";
import { rowBlocks } from "../record/read-rows.ts";
import { attached, catchUp } from "./attach.ts";
import { resetFrames } from "./stack.ts";

/** Notes each row's self time as it was reported, so that `settledSelfMs` never falls below it. */
function noteReported({ functions }: Snapshot): void {
  // Io rows may have been added up. They are never sampled, and the other rows keep their order.
  const blocks = rowBlocks(memory).filter((at) => !memory.owners.get(at)?.place.kind);
  for (const [index, { sampling, selfBusyMs }] of functions.filter(({ kind }) => !kind).entries()) {
    const reported = blocks[index] + REPORTED_SELF;
    if (sampling) sampling.settledSelfMs = Math.max(sampling.settledSelfMs, memory.floats[reported]);
    memory.floats[reported] = sampling?.settledSelfMs ?? selfBusyMs ?? 0;
  }
}

/** For the default table and the developer's console. No exporter's counter rests on it, so it is not noted. */
export function snapshotForPeople(): Snapshot {
  catchUp();
  const usage = readUsage();
  memory.floats[LAST_SNAPSHOT] = now();
  const recorded = { ...memory, usage, nowMs: memory.floats[LAST_SNAPSHOT], clockReadMs };
  const measured = snapshotOf(recorded, attached("estimator")[0], attached("section"));
  return attached("complete").reduce((soFar, complete) => complete(soFar), measured);
}

/** The figures of this thread so far, as plain JSON: a row for each function that has finished a call. */
export function snapshot(): Snapshot {
  const figures = snapshotForPeople();
  noteReported(figures);
  return figures;
}

/** Forgets all figures and `by` values. A call in progress is counted, whole, when it ends. */
export function reset(): void {
  catchUp();
  for (const [at, { lines }] of memory.owners) {
    clearFigures(at);
    if (lines) freeSlots(at, lines);
  }
  for (const each of attached("reset")) each();
  resetFrames();
  memory.floats[PERIOD_START] = now();
}
