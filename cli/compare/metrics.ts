// The figures that can be compared, each with a cautious form that the slowest calls cannot move.
import { bucketMiddle, sampleCount, timeAtRank } from "../../runtime/model/histogram.ts";
import type { Row } from "../../runtime/model/types.ts";
import { quantile } from "../snapshots/quantile.ts";
import { begunCalls } from "./begun.ts";

type Field = "p50Ms" | "p90Ms" | "p99Ms" | "meanMs" | "totalMs" | "selfBusyMs";

/** A count has no noise, so it needs no cautious form. */
export type Metric = TimeMetric | { field: "calls" };

export interface TimeMetric {
  field: Field;
  /** The figure adds up all calls. */
  isSum?: boolean;
  /** Takes each side's runs, best first, and gives a figure for each run. */
  cautious(fast: Row[], slow: Row[], field: Field): [fast: number[], slow: number[]];
}

/** A call that is this many times quicker than the median does other work, as a cache hit does. */
const SHORTCUT = 4;
/** Calls within this ratio of the quickest show that it was no lucky one. */
const BORNE_OUT = 1.1;

/** The quickest calls that are no shortcuts. A busy machine only ever adds time, so it moves these least. */
export function quickestCalls(fast: Row[], slow: Row[]): [fast: number[], slow: number[]] {
  const limitMs = Math.min(fast[0].p50Ms, slow[0].p50Ms) / SHORTCUT;
  const shortcutShare = ({ histogram }: Row): number =>
    sampleCount(histogram.filter(([bucket]) => bucketMiddle(bucket) < limitMs)) / sampleCount(histogram);
  const share = Math.max(shortcutShare(fast[0]), shortcutShare(slow[0]));
  const afterShortcuts = ({ histogram, minMs, maxMs }: Row, rank: number): number =>
    timeAtRank(histogram, minMs, maxMs, Math.round(share * sampleCount(histogram)) + rank);
  // Where inputs vary, the very quickest call is a matter of luck. It counts only as far as the next ones bear it out.
  const borneOut = (row: Row): number => {
    const rankError = Math.sqrt(sampleCount(row.histogram) * share * (1 - share));
    return Math.max(afterShortcuts(row, 1), afterShortcuts(row, 2 + Math.round(2 * rankError)) / BORNE_OUT);
  };
  return [fast.map(borneOut), slow.map((row) => afterShortcuts(row, 1))];
}

function twoErrorsLower(share: number): TimeMetric["cautious"] {
  const figure = (row: Row): number => quantile(row, share, -2);
  return (fast, slow) => [fast.map(figure), slow.map(figure)];
}

function withoutSlowestCall(fast: Row[], slow: Row[], field: Field): [fast: number[], slow: number[]] {
  // The histogram holds whole calls, and says nothing of a self time that is the smaller part of them.
  const isKnown = [...fast, ...slow].every(
    (row) =>
      sampleCount(row.histogram) > 1 && row.meanMs > 0 && (field === "meanMs" || (row[field] ?? 0) >= row.totalMs / 2),
  );
  const figure = (row: Row): number => {
    if (!isKnown) return row[field] ?? 0;
    const samples = sampleCount(row.histogram);
    const meanOfOthers = Math.max(row.minMs, (row.meanMs * samples - row.maxMs) / (samples - 1));
    return ((row[field] ?? 0) * meanOfOthers) / row.meanMs;
  };
  return [fast.map(figure), slow.map(figure)];
}

export const METRICS: Record<"p50" | "p90" | "p99" | "mean" | "total" | "self" | "calls", Metric> = {
  p50: { field: "p50Ms", cautious: quickestCalls },
  p90: { field: "p90Ms", cautious: twoErrorsLower(0.9) },
  p99: { field: "p99Ms", cautious: twoErrorsLower(0.99) },
  mean: { field: "meanMs", cautious: withoutSlowestCall },
  total: { field: "totalMs", isSum: true, cautious: withoutSlowestCall },
  self: { field: "selfBusyMs", isSum: true, cautious: withoutSlowestCall },
  calls: { field: "calls" },
};

/** `null` where a row has no such figure. */
export function figureOf(row: Row | undefined, { field }: Metric): number | null {
  if (!row) return null;
  return field === "calls" ? begunCalls(row) : row.histogram.length > 0 ? (row[field] ?? null) : null;
}
