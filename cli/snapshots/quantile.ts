import { bucketMiddle, sampleCount } from "../../runtime/histogram.ts";
import type { Row } from "../../runtime/types.ts";

/**
 * The time that a share of the timed calls stay within. `errors` moves it by so many standard errors of its rank,
 * which gives the ends of a confidence interval for any distribution.
 */
export function quantile({ histogram, minMs, maxMs }: Row, share: number, errors = 0): number {
  const samples = sampleCount(histogram);
  let rank = Math.ceil(samples * share + errors * Math.sqrt(samples * share * (1 - share)));
  for (const [bucket, count] of histogram) {
    rank -= count;
    if (rank <= 0) return Math.min(maxMs, Math.max(minMs, bucketMiddle(bucket)));
  }
  return maxMs;
}
