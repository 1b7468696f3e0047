// `every=N`: passes one call in N to the site inside, and only counts the rest.
import { registry, type TimedFunction } from "../registry.ts";
import { CLAIMED, clocks, startOfInnermost, tallyAt } from "../stack.ts";
import {
  addNote,
  CALLS,
  COUNTDOWN,
  FIRST_SAMPLE,
  keepFirstSample,
  LAST_SELF,
  OUTER_CALLS,
  OUTER_TIMED,
  SELF,
  TOTAL,
} from "../tally.ts";
import type { MakeSite, RowSite, Site } from "./site.ts";

const SKIPPED = -1;
const SKIPPED_OUTERMOST = -2;

class SampledSite implements Site {
  readonly fn: TimedFunction;
  readonly inner: RowSite;
  readonly figures: Float64Array;
  /** The token of the outermost call in progress. Totals are estimated from those alone, or recursion would inflate them. */
  outermost: unknown = 0;
  firstCallerStartMs = Number.NaN;

  constructor(fn: TimedFunction, inner: RowSite) {
    this.fn = fn;
    this.inner = inner;
    this.figures = inner.tally.figures;
  }

  enter(args?: ArrayLike<unknown>): unknown {
    if (registry.recording === false) return 0;
    if (this.figures[COUNTDOWN]-- <= 0) return this.enterTimed(args);
    this.fn.started++;
    if (this.outermost !== 0 || this.inner.nests === false) return SKIPPED;
    this.outermost = SKIPPED_OUTERMOST;
    return SKIPPED_OUTERMOST;
  }

  exit(token: unknown, ok: boolean, value?: unknown): unknown {
    if (token === SKIPPED_OUTERMOST) {
      this.outermost = 0;
      this.figures[OUTER_CALLS]++;
    } else if (token !== SKIPPED) return this.exitTimed(token, ok, value);
    // The caller's self time should not include this call. The last sample is the best guess at its length.
    clocks[CLAIMED] += this.figures[LAST_SELF];
    return this.inner.skip(ok, value);
  }

  enterTimed(args: ArrayLike<unknown> | undefined): unknown {
    this.figures[COUNTDOWN] = (this.fn.descriptor.every ?? 1) - 1;
    const token = this.inner.enter(args);
    if (this.outermost === 0 && this.inner.nests) this.outermost = token;
    return token;
  }

  exitTimed(token: unknown, ok: boolean, value: unknown): unknown {
    const { figures, inner } = this;
    const isOutermost = token === this.outermost;
    if (isOutermost) this.outermost = 0;
    const totalBefore = figures[TOTAL];
    const selfBefore = figures[SELF];
    const result = inner.exit(token, ok, value);
    keepFirstSample(inner.tally);
    if (!inner.nests) return result;
    this.guessSelfTime(Math.max(0, figures[SELF] - selfBefore));
    if (!isOutermost) figures[TOTAL] = totalBefore;
    else {
      figures[OUTER_CALLS]++;
      if (figures[OUTER_TIMED]++ === 0) figures[TOTAL + FIRST_SAMPLE] = figures[TOTAL];
    }
    return result;
  }

  guessSelfTime(selfMs: number): void {
    const { figures } = this;
    const callerStartMs = startOfInnermost();
    // The cold first sample was a poor guess at the calls after it. Their caller can be told so, if it is still running.
    if (callerStartMs === this.firstCallerStartMs) {
      clocks[CLAIMED] += (figures[CALLS] - 2) * (selfMs - figures[LAST_SELF]);
    }
    this.firstCallerStartMs = figures[CALLS] === 1 ? callerStartMs : Number.NaN;
    figures[LAST_SELF] = selfMs;
    const caller = registry.depth > 0 ? tallyAt(registry.depth) : this.inner.tally;
    if (caller !== this.inner.tally && selfMs > 0) addNote(caller, "sampled-callee");
  }
}

export function sampled(make: MakeSite<RowSite>): MakeSite {
  return (fn, by) => new SampledSite(fn, make(fn, by));
}
