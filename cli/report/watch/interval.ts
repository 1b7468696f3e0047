// What happened between two snapshots of one thread. A snapshot's own figures run on from the start.
import { bucketMiddle, bucketStart, percentiles, sampleCount } from "../../../runtime/model/histogram.ts";
import { rowKey } from "../../../runtime/model/merge.ts";
import type { Histogram, Row } from "../../../runtime/model/types.ts";

function histogramSince(before: Row, after: Row): Histogram {
  const counts = new Map(after.histogram);
  for (const [bucket, count] of before.histogram) counts.set(bucket, (counts.get(bucket) ?? 0) - count);
  return [...counts].filter(([, count]) => count !== 0);
}

/** `undefined` if a count has fallen. */
function rowSince(before: Row, after: Row): Row | undefined {
  const histogram = histogramSince(before, after);
  const [calls, errors, slow] = (["calls", "errors", "slow"] as const).map((field) => after[field] - before[field]);
  if (Math.min(calls, errors, slow) < 0 || histogram.some(([, count]) => count < 0)) return undefined;
  // The estimates of a sampled row can fall.
  const gain = (field: "totalMs" | "selfMs" | "selfBusyMs" | "busyMs"): number | null =>
    after[field] === null ? null : Math.max(0, after[field] - (before[field] ?? 0));
  const minMs = Math.max(after.minMs, bucketStart(histogram[0]?.[0] ?? 0));
  const maxMs = Math.min(after.maxMs, bucketStart((histogram.at(-1)?.[0] ?? 0) + 1));
  const timedMs = histogram.reduce((sum, [bucket, count]) => sum + bucketMiddle(bucket) * count, 0);
  return {
    ...after,
    calls,
    errors,
    slow,
    totalMs: gain("totalMs") ?? 0,
    selfMs: gain("selfMs"),
    selfBusyMs: gain("selfBusyMs"),
    busyMs: gain("busyMs"),
    meanMs: timedMs / (sampleCount(histogram) || 1),
    minMs,
    maxMs,
    ...percentiles(histogram, minMs, maxMs),
    histogram,
  };
}

/** A row for each of `after`. Gives `undefined` where `after` does not continue `before`: a restart or a reset. */
export function rowsSince(before: Row[], after: Row[]): Row[] | undefined {
  const earlier = new Map(before.map((row) => [rowKey(row), row]));
  const rows: Row[] = [];
  for (const row of after) {
    const key = rowKey(row);
    const known = earlier.get(key);
    const change = known ? rowSince(known, row) : row;
    if (!change) return undefined;
    earlier.delete(key);
    rows.push(change);
  }
  return earlier.size === 0 ? rows : undefined;
}
