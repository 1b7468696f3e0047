import { joinKnown, samplingOf, sumOf } from "./figures.ts";
import { percentiles, sampleCount } from "./histogram.ts";
import { mergeLines } from "./lines.ts";
import { KeyedSum } from "./sum.ts";
import { placeKey } from "./tree.ts";
import type { Histogram, Row, RowIdentity, Unfinished } from "./types.ts";

export function rowKey({ file, name, line, ordinal, by, labels, kind }: RowIdentity): string {
  const sortedLabels = Object.entries(labels).sort(([a], [b]) => (a < b ? -1 : 1));
  return JSON.stringify([kind ?? file, name, line, ordinal, by, sortedLabels]);
}

/** One row with the calls of all `rows`, and the name, place and labels of the first. */
export function combineRows(rows: Row[]): Row {
  const sum = (of: (row: Row) => number): number => sumOf(rows, of);
  const ifAllKnown = (
    field: "selfMs" | "busyMs" | "selfBusyMs" | "maxBlockMs",
    join?: typeof Math.max,
  ): number | null => rows.map((row) => row[field]).reduce((all, each) => joinKnown(all, each, join));
  const counts = new Map<number, number>();
  for (const row of rows) {
    for (const [bucket, count] of row.histogram) counts.set(bucket, (counts.get(bucket) ?? 0) + count);
  }
  const histogram: Histogram = [...counts].sort(([a], [b]) => a - b);
  const samples = sampleCount(histogram);
  const timed = rows.filter((row) => row.histogram.length > 0);
  const timedCalls = sumOf(timed, (row) => row.calls);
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
    selfMs: ifAllKnown("selfMs"),
    busyMs: ifAllKnown("busyMs"),
    selfBusyMs: ifAllKnown("selfBusyMs"),
    maxBlockMs: ifAllKnown("maxBlockMs", Math.max),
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

export function rowSum(): KeyedSum<Row> {
  return new KeyedSum<Row>(rowKey, (known, added) => combineRows([known, added]));
}

export function unfinishedSum(): KeyedSum<Unfinished> {
  return new KeyedSum<Unfinished>(placeKey, (known, added) => ({ ...known, calls: known.calls + added.calls }));
}
