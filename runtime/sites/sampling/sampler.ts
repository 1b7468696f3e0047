// What sampled sites of every kind share: they pass some calls to the site inside, and only count the rest.
import { measureClockRead } from "../../platform/clock.ts";
import { shared } from "../../platform/shared.ts";
import { addNote, BEGUN, CALLS, CLOCK_MS, ERRORS, last, MS, SELF_MS, WAIT_MS } from "../../record/figures.ts";
import type { TimedFunction } from "../../record/functions.ts";
import { memory } from "../../record/memory.ts";
import { offTheClock, rowAt, stack } from "../../record/stack.ts";
import type { RowSite, Site } from "../site.ts";
import { Estimate, type Times } from "./estimate.ts";

/** Decides which calls are timed, and what a sample says about the calls that were skipped. */
export interface Rule {
  /** How many calls to skip after the one that is about to be timed. */
  gap(): number;
  /** Credits the `skipped` calls since the last sample to `estimate`, and gives the guess at later ones. */
  weigh(sample: Sample, skipped: number, estimate: Estimate): Times;
  /** The rule has changed its mind, and wants the very next call timed. */
  wantsEveryCall: boolean;
  /** The outermost call of a recursion that takes longer goes in the histogram, though it is no sample. */
  readonly recordsOverMs: number;
}

export interface Sample extends Times {
  endMs: number;
  recurses: boolean;
}

/** In order of first call, so a function's only caller stands before it. */
export const samplers: Set<Sampler> = shared("samplers", /* @__PURE__ */ new Set());

const clock = shared<{ readMs?: number }>("clock-cost", {});

/** One object for all samples, because each new one would allocate its four floats too. */
const sample: Sample = { ms: Number.NaN, selfMs: Number.NaN, waitMs: Number.NaN, endMs: Number.NaN, recurses: false };

/** The `last` call, less the one clock read that the calls that it stands for did not hold. */
function lastSample(overlaps: boolean, recurses: boolean): Sample {
  clock.readMs ??= offTheClock(measureClockRead);
  sample.ms = Math.max(0, last[MS] - clock.readMs);
  sample.selfMs = Math.max(0, last[SELF_MS] - clock.readMs);
  sample.waitMs = overlaps ? last[WAIT_MS] : 0;
  sample.endMs = last[CLOCK_MS];
  sample.recurses = recurses;
  return sample;
}

export abstract class Sampler implements Site {
  /** The block of the row. */
  readonly at: number;
  /** The next sample is due when the row's count of begun calls reaches this. */
  sampleAt: number = Number.NaN;
  recurses = false;
  /** What a skipped call is taken to have spent in its own code. */
  guessedSelfMs: number = Number.NaN;
  samples = 0;
  readonly inner: RowSite;
  /** Of the inner site. */
  readonly kind: string;
  readonly estimate: Estimate;
  readonly createRule: (fn: TimedFunction) => Rule;
  rule: Rule;

  constructor(inner: RowSite, kind: string, createRule: (fn: TimedFunction) => Rule) {
    this.at = inner.at;
    this.sampleAt = this.guessedSelfMs = 0;
    this.inner = inner;
    this.estimate = new Estimate(inner.at);
    this.createRule = createRule;
    this.kind = kind;
    this.rule = createRule(inner.fn);
    const next = inner.listener;
    inner.listener = (site, ok, overlaps) => {
      this.hear(overlaps);
      next?.(site, ok, overlaps);
    };
    samplers.add(this);
  }

  abstract enter(args?: ArrayLike<unknown>): unknown;
  abstract exit(token: unknown, ok: boolean, value?: unknown): unknown;

  skipsNext(): boolean {
    return memory.floats[this.at + BEGUN] < this.sampleAt;
  }

  enterSample(args: ArrayLike<unknown> | undefined): unknown {
    this.sampleAt = memory.floats[this.at + BEGUN] + 1 + this.rule.gap();
    return this.inner.enter(args);
  }

  /** Counts a skipped call that has ended. */
  count(ok: boolean): void {
    const floats = memory.floats;
    floats[this.at + CALLS]++;
    if (ok !== true) floats[this.at + ERRORS]++;
  }

  hear(overlaps: boolean): void {
    this.estimate.settle(1);
    this.takeSample(overlaps);
    if (this.skipsNext() && stack.depth > 0 && rowAt(stack.depth) !== this.at && last[SELF_MS] > 0) {
      addNote(rowAt(stack.depth), "sampled-callee");
    }
  }

  takeSample(overlaps: boolean): void {
    // A first call is cold, and can take a thousand times the rest. So it stands for others only until the next sample.
    const skipped = this.samples++ === 0 ? 0 : this.estimate.unsettledCalls();
    const guess = this.rule.weigh(lastSample(overlaps, this.recurses), skipped, this.estimate);
    this.estimate.settle(skipped);
    this.estimate.guess(guess);
    this.guessedSelfMs = guess.selfMs;
    if (this.rule.wantsEveryCall) this.sampleAt = 0;
  }

  discard(): void {
    samplers.delete(this);
    this.estimate.discard();
  }

  reset(): void {
    this.sampleAt = this.samples = this.guessedSelfMs = 0;
    this.estimate.clear();
    this.rule = this.createRule(this.inner.fn);
  }
}
