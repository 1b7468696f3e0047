// What a row's figures mean.
import { sampleCount } from "./histogram.ts";
import type { Note, Row, Snapshot, TreeNode } from "./types.ts";

/** Whether the function is async, a generator, or has returned a promise that was followed. */
export function pauses(row: Row): boolean {
  return row.selfMs === null;
}

export function selfOf(row: Row): number | null {
  return row.selfBusyMs;
}

export function waitOf({ totalMs, busyMs }: Row | TreeNode): number | null {
  return busyMs === null ? null : Math.max(0, totalMs - busyMs);
}

/** Adds two figures, or joins them another way. The result is unknown if either figure is. */
export function joinKnown(a: number | null, b: number | null, join = (x: number, y: number) => x + y): number | null {
  return a === null || b === null ? null : join(a, b);
}

/** A figure that is `null` adds nothing. */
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

const UNFOLLOWED_NOTES: Note[] = ["returns-promise", "returns-thenable"];

/** Some call returned a promise or a thenable, and was timed only to the return. So the row's times are lower bounds. */
export function isUnfollowed({ notes = [] }: Pick<Row, "notes">): boolean {
  return notes.some((note) => UNFOLLOWED_NOTES.includes(note));
}

/** The row's `sampling`, or for a row that has none, the same two figures from its exact ones. */
export function samplingOf(row: Row): NonNullable<Row["sampling"]> {
  return row.sampling ?? { timedMs: row.meanMs * row.calls, settledSelfMs: row.selfBusyMs ?? 0 };
}
