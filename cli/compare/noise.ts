// Tells a slowdown from the noise of a real machine, by one function's figures alone.
import { sampleCount } from "../../runtime/model/histogram.ts";
import type { Row } from "../../runtime/model/types.ts";
import type { TimeMetric } from "./metrics.ts";

/** What inlining or a cache miss does to a call. */
const JITTER_MS = 0.0005;
/** What one garbage collection, compilation or lost time slice does to a run. */
const PAUSE_MS = 10;
const ENOUGH_CALLS = 5;

export type Doubt = "too short" | "few calls" | "noisy";

/** Why `slow` may be noise, though its figure is over `factor` times that of the first and best of `fastRuns`. */
export function doubtAbout(fastRuns: Row[], slow: Row, metric: TimeMetric, factor: number): Doubt | undefined {
  const [fast] = fastRuns;
  const [low, high] = [fast, slow].map((row) => row[metric.field] ?? 0);
  const gainMs = (high - low) / (metric.isSum ? fast.calls : 1);
  const isOutOfJitter = gainMs > JITTER_MS || (high > 2 * low && gainMs * fast.calls > PAUSE_MS);
  const isCalledMore = metric.isSum && slow.calls > fast.calls * factor;
  if (!isOutOfJitter && !isCalledMore) return "too short";
  const samples = Math.min(sampleCount(fast.histogram), sampleCount(slow.histogram));
  if (samples < ENOUGH_CALLS && gainMs < PAUSE_MS) return "few calls";
  const [cautiousLow, cautiousHigh] = metric.cautious([fast, slow], metric.field);
  // A coarse clock, such as a browser's, shows a call that is shorter than its step as taking no time.
  if (cautiousHigh === 0) return "too short";
  // On a busy machine one run in many is lucky, and finds it idle.
  const usualLow = fastRuns[Math.floor((fastRuns.length - 1) / 4)][metric.field] ?? low;
  // A busy machine slows some calls and runs, and slower code slows all of them.
  return cautiousHigh > cautiousLow * factor && high > usualLow * factor ? undefined : "noisy";
}
