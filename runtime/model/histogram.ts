// A log-linear histogram: 64 equal buckets to each power of two, from 2^-17 ms (8 ns) to 2^27 ms (37 hours).
// A bucket's middle is within 0.8% of each time in the bucket. Snapshots store these bucket numbers.
import type { Histogram } from "./types.ts";

export const STEPS = 64;
const LOWEST_EXPONENT = -17;
export const BUCKETS = 44 * STEPS;

const HIGH_WORD = new Int32Array(new Float64Array([1]).buffer)[0] ? 0 : 1;

/** The bucket of the first float in a buffer, from its exponent and top six bits: many times cheaper than a logarithm. */
export function bucketOfFirst(words: Int32Array): number {
  const bucket = (words[HIGH_WORD] >> 14) - (1023 + LOWEST_EXPONENT) * STEPS;
  return bucket < 0 ? 0 : bucket < BUCKETS ? bucket : BUCKETS - 1;
}

const scratch = /* @__PURE__ */ new Int32Array(2);

export function bucketOf(ms: number): number {
  new Float64Array(scratch.buffer)[0] = ms;
  return bucketOfFirst(scratch);
}

/** Where a bucket begins, in milliseconds. The first also holds all that is shorter, and the last all that is longer. */
export function bucketStart(bucket: number): number {
  return 2 ** (Math.floor(bucket / STEPS) + LOWEST_EXPONENT) * (1 + (bucket % STEPS) / STEPS);
}

export function bucketMiddle(bucket: number): number {
  return bucket === 0 ? 0 : (bucketStart(bucket) + bucketStart(bucket + 1)) / 2;
}

/** How many calls were timed. */
export function sampleCount(histogram: Histogram): number {
  return histogram.reduce((sum, [, count]) => sum + count, 0);
}

/** The time of the call with this rank, from 1 for the quickest, kept between the exact extremes. */
export function timeAtRank(histogram: Histogram, minMs: number, maxMs: number, rank: number): number {
  let left = rank;
  for (const [bucket, count] of histogram) {
    left -= count;
    if (left <= 0) return Math.min(maxMs, Math.max(minMs, bucketMiddle(bucket)));
  }
  return maxMs;
}

/** Each percentile is taken by nearest rank. */
export function percentiles(
  histogram: Histogram,
  minMs: number,
  maxMs: number,
): { p50Ms: number; p90Ms: number; p99Ms: number } {
  const samples = sampleCount(histogram);
  const at = (percent: number): number =>
    samples && timeAtRank(histogram, minMs, maxMs, Math.ceil((samples * percent) / 100));
  return { p50Ms: at(50), p90Ms: at(90), p99Ms: at(99) };
}
