// Tells a slowdown from the noise of a real machine. docs/reports.md states this rule for users.
import { bucketMiddle, sampleCount } from "../../runtime/histogram.ts";
import type { Row } from "../../runtime/types.ts";
import { quantile } from "../snapshots/quantile.ts";
import type { Metric } from "./metrics.ts";

/** What inlining or a cache miss does to a call. */
const JITTER_MS = 0.0005;
/** What one garbage collection, compilation or lost time slice does to a single call. */
const PAUSE_MS = 10;
/** A single call says nothing about its own spread, so it gets this much room. */
const SINGLE_CALL_ROOM = 0.5;
const FEW_CALLS = 10;
const STEADY_WITHIN = 1.25;
const LEAST_STEADY_ROWS = 5;
const MOST_DRIFT = 1.3;

export interface Rule {
  metric: Metric;
  /** 1.2 for a threshold of 20%. */
  factor: number;
  /** A difference in one call that is too small to mean anything. */
  floorMs: number;
  /** The factor by which these two runs differ for no reason. */
  drift: number;
}

export type Doubt = "too short" | "few calls" | "noisy";

/** A coarse clock, such as a browser's, shows by calls that took no time at all. The next time up is its tick. */
function tickMs(rows: Row[]): number {
  if (!rows.some((row) => row.histogram[0]?.[0] === 0)) return 0;
  const firstAboveZero = (row: Row): number => row.histogram.find(([bucket]) => bucket > 0)?.[0] ?? Infinity;
  const bucket = rows.reduce((least, row) => Math.min(least, firstAboveZero(row)), Infinity);
  return bucket === Infinity ? 0 : bucketMiddle(bucket);
}

/** Three times the usual change of the functions that have barely changed. */
function driftOf(pairs: [Row, Row][], floorMs: number): number {
  const changes = pairs
    .filter(([base]) => base.p50Ms > floorMs)
    .map(([base, head]) => Math.max(base.p50Ms / head.p50Ms, head.p50Ms / base.p50Ms))
    .filter((change) => change < STEADY_WITHIN)
    .sort((a, b) => a - b);
  return changes.length < LEAST_STEADY_ROWS ? 1 : Math.min(MOST_DRIFT, changes[changes.length >> 1] ** 3);
}

export function ruleFor(pairs: [base: Row, head: Row][], metric: Metric, threshold: number): Rule {
  const floorMs = Math.max(JITTER_MS, 1.5 * tickMs(pairs.flat()));
  return { metric, factor: 1 + threshold, floorMs, drift: driftOf(pairs, floorMs) };
}

/**
 * A busy machine slows some calls, and slower code slows the quick ones too. Calls far below the median, such as
 * cache hits, do other work and are left out.
 */
function quickCallsAreSlower(fast: Row, slow: Row, factor: number): boolean {
  const shortcuts = fast.histogram.filter(([bucket]) => bucketMiddle(bucket) < fast.p50Ms / 4);
  const from = sampleCount(shortcuts) / sampleCount(fast.histogram);
  return [0.05, 0.5]
    .map((way) => from + (0.5 - from) * way)
    .every((share) => quantile(slow, share) > quantile(fast, share) * factor);
}

/** Why the difference between two rows, which is beyond the threshold, may still be noise. */
export function doubtAbout(fast: Row, slow: Row, { metric, factor, floorMs, drift }: Rule): Doubt | undefined {
  const samples = Math.max(1, metric.weight * Math.min(sampleCount(fast.histogram), sampleCount(slow.histogram)));
  const scale = metric.isSum ? fast.calls : 1;
  const apart = (low: number, high: number): boolean =>
    high > low * factor * drift * (1 + SINGLE_CALL_ROOM / samples) &&
    high - low > (floorMs + PAUSE_MS / samples ** 3) * scale;

  const [low, high] = [fast[metric.field] ?? 0, slow[metric.field] ?? 0];
  if (high - low <= floorMs * scale) return "too short";
  if (samples < FEW_CALLS && !apart(low, high)) return "few calls";
  // Noise only ever adds time, so the slower side is the more suspect.
  if (!apart(metric.bound(fast, 1), metric.bound(slow, -2))) return "noisy";
  return metric.field !== "p50Ms" || quickCallsAreSlower(fast, slow, factor * drift) ? undefined : "noisy";
}
