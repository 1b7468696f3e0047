// A row's busy figures, also for a snapshot of 0.1.0, which has them only by way of a plain function's other figures.
import { bucketMiddle, sampleCount } from "./histogram.ts";
import type { Note, Row, Snapshot } from "./types.ts";

/** Its calls can outlive their stack frames. */
export function pauses(row: Row): boolean {
  return row.selfMs === null;
}

export function selfOf(row: Row): number | null {
  return row.selfBusyMs ?? row.selfMs;
}

export function busyOf(row: Row): number | null {
  return row.busyMs ?? (pauses(row) ? null : row.totalMs);
}

export function waitOf(row: Row): number | null {
  const busyMs = busyOf(row);
  return busyMs === null ? null : Math.max(0, row.totalMs - busyMs);
}

export function blockOf(row: Row): number | null {
  return row.maxBlockMs ?? (pauses(row) ? null : row.maxMs);
}

/** An unknown figure adds nothing. */
export function sumOf<Item>(items: Item[], figure: (item: Item) => number | null): number {
  return items.reduce((sum, item) => sum + (figure(item) ?? 0), 0);
}

export function hasCalls({ functions, unfinished = [] }: Snapshot): boolean {
  return functions.length + unfinished.length > 0;
}

/** Text that changes when a call begins or ends, and not with time alone. */
export function callCounts({ functions, unfinished = [] }: Snapshot): string {
  return [functions, unfinished].map((list) => list.map(({ calls }) => calls)).join(";");
}

export function isSampled(row: Row): boolean {
  return sampleCount(row.histogram) < row.calls;
}

const UNFOLLOWED_NOTES: Note[] = ["returns-promise", "returns-thenable", "untagged-promise"];

/** Some call returned a promise or a thenable, and was timed only to the return. So the row's times are lower bounds. */
export function isUnfollowed({ notes = [] }: Pick<Row, "notes">): boolean {
  return notes.some((note) => UNFOLLOWED_NOTES.includes(note));
}

/** The two figures that never fall, also for a row that is not sampled. */
export function samplingOf(row: Row): NonNullable<Row["sampling"]> {
  if (row.sampling) return row.sampling;
  const { calls, meanMs, maxMs, histogram } = row;
  // A sampled row of 0.1.0 has only its buckets for this, and the exact time of its longest call.
  const longestMs = maxMs - bucketMiddle(histogram.at(-1)?.[0] ?? 0);
  const timedMs = isSampled(row)
    ? histogram.reduce((sum, [bucket, count]) => sum + count * bucketMiddle(bucket), longestMs)
    : meanMs * calls;
  return { timedMs, settledSelfMs: selfOf(row) ?? 0 };
}
