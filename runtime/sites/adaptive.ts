// `every=auto`: times each call until the function has proved hot and short, and from then on a random few.
import type { Estimate, Times } from "./sampling/estimate.ts";
import type { Rule, Sample } from "./sampling/sampler.ts";
import { sampleBy } from "./sampling/samplers.ts";
import type { Maker, RowSite } from "./site.ts";

/** Timing adds under 5% to a call that takes longer than this. */
const SHORT_MS = 0.003;
/** A sample that takes longer stands only for itself. */
const LONG_MS = 10 * SHORT_MS;
/** A function starts with the excess that 500 calls of no length would work off. */
const FIRST_EXCESS_MS = 500 * SHORT_MS;
const MOST_EXCESS_MS = 100;
const LARGEST_MEAN_GAP = 128;
/** The gap shrinks to keep samples at most this far apart, so a function that is called less often is not sampled. */
const SAMPLE_SPACING_MS = 20;
/** The weight of a sample in the running mean. */
const SMOOTHING = 1 / 16;

let seed = 1;

/** From 0 up to 1. `Math.random` would change the numbers of a program that has seeded it. */
function random(): number {
  seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
  return (seed >>> 8) / 2 ** 24;
}

class AdaptiveRule implements Rule {
  readonly recordsOverMs = LONG_MS;
  wantsEveryCall = true;
  /** By how much the timed calls have been over `SHORT_MS`. Each quicker one works some off. */
  excessMs = FIRST_EXCESS_MS;
  meanGap = 0;
  lastEndMs: number = Number.NaN;
  /** The running mean of the samples that are not long. */
  readonly usual: Times = { ms: 0, selfMs: 0, waitMs: 0 };
  /** The calls that were skipped before a run of long samples, and the time in which they ran. */
  doubtfulCalls = 0;
  doubtfulMs = 0;

  gap(): number {
    return this.wantsEveryCall ? 0 : Math.floor(random() * (2 * this.meanGap + 1));
  }

  weigh(sample: Sample, skipped: number, estimate: Estimate): Times {
    // A recursion's total comes from its outermost calls, so only the time of its own code needs samples.
    const ms = sample.recurses ? sample.selfMs : sample.ms;
    const elapsedMs = sample.endMs - this.lastEndMs;
    this.lastEndMs = sample.endMs;
    this.meanGap = Math.min(LARGEST_MEAN_GAP, Math.floor((SAMPLE_SPACING_MS * (skipped + 1)) / elapsedMs) || 0);
    this.excessMs = Math.min(MOST_EXCESS_MS, Math.max(0, this.excessMs + ms - SHORT_MS));
    this.wantsEveryCall = this.excessMs > (this.wantsEveryCall ? 0 : LONG_MS);
    if (ms > LONG_MS) this.weighLong(sample, skipped, elapsedMs - sample.ms, estimate);
    else this.weighShort(sample, skipped, estimate);
    return this.usual;
  }

  weighShort(sample: Sample, skipped: number, estimate: Estimate): void {
    const { usual } = this;
    if (skipped > 0) estimate.credit(sample, skipped);
    usual.ms += (sample.ms - usual.ms) * SMOOTHING;
    usual.selfMs += (sample.selfMs - usual.selfMs) * SMOOTHING;
    usual.waitMs += (sample.waitMs - usual.waitMs) * SMOOTHING;
    this.doubtfulCalls = 0;
  }

  /** The function may have turned slow during the gap. Each further long call in a row vouches for one skipped call. */
  weighLong(sample: Sample, skipped: number, gapMs: number, estimate: Estimate): void {
    if (skipped > 0) {
      estimate.credit(this.usual, skipped);
      this.doubtfulCalls = skipped;
      this.doubtfulMs = gapMs;
    } else if (this.doubtfulCalls > 0 && this.doubtfulMs >= sample.ms) {
      estimate.credit(sample, 1);
      this.doubtfulCalls--;
      this.doubtfulMs -= sample.ms;
    }
  }
}

export function adaptive(maker: Maker<RowSite>): Maker {
  return sampleBy(() => new AdaptiveRule(), maker);
}
