import { blockOf, busyOf, pauses, samplingOf, selfOf } from "./figures.ts";
import { groupRows } from "./group.ts";
import { percentiles, sampleCount } from "./histogram.ts";
import { mergeLines } from "./lines.ts";
import { mergeProfiles } from "./profile.ts";
import { mergeRuns } from "./run.ts";
import { mergeTrees, placeKey } from "./tree.ts";
import type { Histogram, Row, RowIdentity, Snapshot, Unfinished } from "./types.ts";

export function rowKey({ file, name, line, ordinal, by, labels }: RowIdentity): string {
  const sortedLabels = Object.entries(labels).sort(([a], [b]) => (a < b ? -1 : 1));
  return JSON.stringify([file, name, line, ordinal, by, sortedLabels]);
}

export function rowsOf(snapshot: Snapshot): Row[] {
  if (snapshot?.format === 1 && Array.isArray(snapshot.functions)) return snapshot.functions;
  throw new TypeError(`ts-timed: expected a snapshot of format 1, but its format is ${String(snapshot?.format)}`);
}

/** Where one row's figure is unknown, so is that of all. */
function combineBusy(rows: Row[]): Pick<Row, "busyMs" | "selfBusyMs" | "maxBlockMs"> {
  const combine = (of: (row: Row) => number | null, join: (a: number, b: number) => number): number | null =>
    rows.map(of).reduce((all, each) => (all === null || each === null ? null : join(all, each)));
  const add = (a: number, b: number): number => a + b;
  return { busyMs: combine(busyOf, add), selfBusyMs: combine(selfOf, add), maxBlockMs: combine(blockOf, Math.max) };
}

/** One row with the calls of all, under the identity of the first. */
export function combineRows(rows: Row[]): Row {
  const sum = (of: (row: Row) => number): number => rows.reduce((total, row) => total + of(row), 0);
  const counts = new Map<number, number>();
  for (const row of rows) {
    for (const [bucket, count] of row.histogram) counts.set(bucket, (counts.get(bucket) ?? 0) + count);
  }
  const histogram: Histogram = [...counts].sort(([a], [b]) => a - b);
  const samples = sampleCount(histogram);
  const timed = rows.filter((row) => row.histogram.length > 0);
  const timedCalls = timed.reduce((calls, row) => calls + row.calls, 0);
  const minMs = samples && timed.reduce((least, row) => Math.min(least, row.minMs), Infinity);
  const maxMs = timed.reduce((most, row) => Math.max(most, row.maxMs), 0);
  const meanMs = timed.reduce((mean, row) => mean + row.meanMs * (row.calls / timedCalls), 0);
  const notes = [...new Set(rows.flatMap((row) => row.notes ?? []))];
  return {
    ...rows[0],
    labels: { ...rows[0].labels },
    calls: sum((row) => row.calls),
    errors: sum((row) => row.errors),
    slow: sum((row) => row.slow),
    totalMs: sum((row) => row.totalMs),
    selfMs: rows.some(pauses) ? null : sum((row) => row.selfMs ?? 0),
    ...(rows.some((row) => row.busyMs !== undefined) && combineBusy(rows)),
    meanMs: Math.min(maxMs, Math.max(minMs, meanMs)),
    minMs,
    maxMs,
    ...percentiles(histogram, minMs, maxMs),
    histogram,
    ...(notes.length > 0 && { notes }),
    ...(rows.some((row) => row.sampling) && {
      sampling: {
        timedMs: sum((row) => samplingOf(row).timedMs),
        settledSelfMs: sum((row) => samplingOf(row).settledSelfMs),
      },
    }),
    ...mergeLines(rows),
  };
}

export function mergeUnfinished(all: Unfinished[]): Unfinished[] {
  return groupRows(all, placeKey).map((group) => ({
    ...group[0],
    calls: group.reduce((calls, each) => calls + each.calls, 0),
  }));
}

export function mergeAll(snapshots: Snapshot[]): Snapshot {
  const merged: Snapshot = { format: 1, functions: groupRows(snapshots.flatMap(rowsOf), rowKey).map(combineRows) };
  const unfinished = snapshots.flatMap((each) => each.unfinished ?? []);
  if (snapshots.some((each) => each.unfinished)) merged.unfinished = mergeUnfinished(unfinished);
  if (snapshots.some((each) => each.tree)) merged.tree = mergeTrees(snapshots.map((each) => each.tree ?? []));
  const run = mergeRuns(snapshots.map((each) => each.run));
  if (run) merged.run = run;
  if (snapshots.some((each) => each.profile))
    merged.profile = mergeProfiles(snapshots.map((each) => each.profile ?? []));
  return merged;
}

/** Adds up snapshots from other threads, processes or machines. Percentiles are worked out anew from the histograms. */
export function merge(...snapshots: Snapshot[]): Snapshot {
  return mergeAll(snapshots);
}
