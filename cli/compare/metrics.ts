// The figures that can be compared, each with a cautious form that the slowest calls cannot move.
import { bucketMiddle, sampleCount } from "../../runtime/model/histogram.ts";
import type { Row } from "../../runtime/model/types.ts";
import { quantile } from "../snapshots/quantile.ts";

type Field = "p50Ms" | "p90Ms" | "p99Ms" | "meanMs" | "totalMs" | "selfMs";

/** A count has no noise, so it needs no cautious form. */
export type Metric = TimeMetric | { field: "calls" };

export interface TimeMetric {
  field: Field;
  /** The figure adds up all calls. */
  isSum?: boolean;
  /** For the faster row and the slower one. */
  cautious(rows: [fast: Row, slow: Row], field: Field): number[];
}

/** Calls far below the median, such as cache hits, do other work. The quartile is that of the others. */
function lowerQuartiles(rows: [Row, Row]): number[] {
  const limitMs = rows[0].p50Ms / 2;
  const shortcutShare = ({ histogram }: Row): number =>
    sampleCount(histogram.filter(([bucket]) => bucketMiddle(bucket) < limitMs)) / sampleCount(histogram);
  const share = (Math.max(...rows.map(shortcutShare)) + 0.5) / 2;
  return rows.map((row) => quantile(row, share));
}

function twoErrorsLower(share: number): TimeMetric["cautious"] {
  return (rows) => rows.map((row) => quantile(row, share, -2));
}

function withoutSlowestCall(rows: [Row, Row], field: Field): number[] {
  // The histogram holds whole calls, and says nothing of a self time that is the smaller part of them.
  const isKnown = (row: Row): boolean =>
    sampleCount(row.histogram) > 1 && row.meanMs > 0 && (field === "meanMs" || (row[field] ?? 0) >= row.totalMs / 2);
  if (!rows.every(isKnown)) return rows.map((row) => row[field] ?? 0);
  return rows.map((row) => {
    const samples = sampleCount(row.histogram);
    const meanOfOthers = Math.max(row.minMs, (row.meanMs * samples - row.maxMs) / (samples - 1));
    return ((row[field] ?? 0) * meanOfOthers) / row.meanMs;
  });
}

export const METRICS: Record<"p50" | "p90" | "p99" | "mean" | "total" | "self" | "calls", Metric> = {
  p50: { field: "p50Ms", cautious: lowerQuartiles },
  p90: { field: "p90Ms", cautious: twoErrorsLower(0.9) },
  p99: { field: "p99Ms", cautious: twoErrorsLower(0.99) },
  mean: { field: "meanMs", cautious: withoutSlowestCall },
  total: { field: "totalMs", isSum: true, cautious: withoutSlowestCall },
  self: { field: "selfMs", isSum: true, cautious: withoutSlowestCall },
  calls: { field: "calls" },
};

/** `null` where a row has no such figure. */
export function figureOf(row: Row | undefined, { field }: Metric): number | null {
  return row && (field === "calls" || row.histogram.length > 0) ? row[field] : null;
}
