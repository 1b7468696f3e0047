import { sampleCount, timeAtRank } from "../../runtime/model/histogram.ts";
import type { Row } from "../../runtime/model/types.ts";

/**
 * The time that a share of the timed calls stay within. `errors` moves it by so many standard errors of its rank,
 * which gives the ends of a confidence interval for any distribution.
 */
export function quantile({ histogram, minMs, maxMs }: Row, share: number, errors = 0): number {
  const samples = sampleCount(histogram);
  const rank = Math.ceil(samples * share + errors * Math.sqrt(samples * share * (1 - share)));
  return timeAtRank(histogram, minMs, maxMs, rank);
}
