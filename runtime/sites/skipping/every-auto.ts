// The tag option `every=auto`: times each call until the function has proved hot and short, and from then on a random few.
import type { RowSite } from "../row-site.ts";
import type { MakeSite } from "../site.ts";
import { random } from "./random.ts";
import { type Rule, skipBy } from "./skipping-site.ts";

/** Timing adds under 5% to a call that takes longer than this. */
const SHORT_MS = 0.003;
/** After a call that takes longer, every call is timed until the function is short again. */
const LONG_MS = 10 * SHORT_MS;
/** A function starts with this excess, so at least 500 of its calls are timed before any is skipped. */
const FIRST_EXCESS_MS = 500 * SHORT_MS;
const MOST_EXCESS_MS = 100;
const LARGEST_MEAN_GAP = 128;
/** The gap shrinks to keep samples at most this far apart, so a function that is called less often is not sampled. */
const SAMPLE_SPACING_MS = 20;

class AdaptiveRule implements Rule {
  readonly longMs = LONG_MS;
  wantsEveryCall = true;
  /** By how much the timed calls have been over `SHORT_MS`. Each quicker call lowers the excess. */
  excessMs = FIRST_EXCESS_MS;
  meanGap = 0;
  lastEndMs: number = Number.NaN;

  gap(): number {
    return this.wantsEveryCall ? 0 : Math.floor(random() * (2 * this.meanGap + 1));
  }

  learn(ms: number, endMs: number, weight: number): boolean {
    if (weight >= 0) {
      const gap = Math.floor((SAMPLE_SPACING_MS * (weight + 1)) / (endMs - this.lastEndMs));
      this.meanGap = Math.min(LARGEST_MEAN_GAP, gap || 0);
      this.lastEndMs = endMs;
    }
    this.excessMs = Math.min(MOST_EXCESS_MS, Math.max(0, this.excessMs + ms - SHORT_MS));
    this.wantsEveryCall = this.excessMs > (this.wantsEveryCall ? 0 : LONG_MS);
    return this.wantsEveryCall;
  }
}

export function adaptive(make: MakeSite<RowSite>): MakeSite {
  return skipBy(() => new AdaptiveRule(), make);
}
