// The figures that can be compared, and how exact each is.
import { bucketMiddle, sampleCount } from "../../runtime/histogram.ts";
import type { Row } from "../../runtime/types.ts";
import { quantile } from "../snapshots/quantile.ts";

export interface Metric {
  field: "p50Ms" | "p90Ms" | "p99Ms" | "meanMs" | "totalMs" | "selfMs";
  /** The figure, moved by so many standard errors. */
  bound(row: Row, errors: number): number;
  /** How much of the timed calls the figure rests on: p99 of 1,000 calls is no surer than the median of 20. */
  weight: number;
  /** The figure adds up all calls. */
  isSum?: boolean;
}

function percentile(field: Metric["field"], share: number): Metric {
  return { field, weight: 2 * (1 - share), bound: (row, errors) => quantile(row, share, errors) };
}

/** The standard error of the mean, as a share of the mean. */
function relativeError({ histogram, meanMs }: Row): number {
  const squares = histogram.reduce((sum, [bucket, count]) => sum + count * (bucketMiddle(bucket) - meanMs) ** 2, 0);
  return meanMs && Math.sqrt(squares) / sampleCount(histogram) / meanMs;
}

function average(field: Metric["field"], isSum: boolean): Metric {
  return {
    field,
    weight: 1,
    isSum,
    bound: (row, errors) => (row[field] ?? 0) * Math.max(0, 1 + errors * relativeError(row)),
  };
}

export const METRICS = {
  p50: percentile("p50Ms", 0.5),
  p90: percentile("p90Ms", 0.9),
  p99: percentile("p99Ms", 0.99),
  mean: average("meanMs", false),
  total: average("totalMs", true),
  self: average("selfMs", true),
} satisfies Record<string, Metric>;

/** `null` where a row has no such figure. */
export function figureOf(row: Row | undefined, { field }: Metric): number | null {
  return row?.histogram.length ? row[field] : null;
}
