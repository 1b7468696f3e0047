// Sampling for functions whose calls nest on the stack, and so may recurse.
import { type CallerLink, type Paths, watching } from "../../calls/observe.ts";
import { now } from "../../platform/clock.ts";
import {
  BEGUN,
  CALLS,
  CLOCK_MS,
  callsInProgress,
  ERRORS,
  last,
  MS,
  PAUSES,
  record,
  TOTAL,
  WAIT_MS,
} from "../../record/figures.ts";
import { recording } from "../../record/functions.ts";
import { memory } from "../../record/memory.ts";
import { ACCOUNTED, addTimes, clocks, OFF_THE_CLOCK, pop, push, stack, startAt } from "../../record/stack.ts";
import { Bounds } from "./bounds.ts";
import { Sampler } from "./sampler.ts";

export interface SlowCall {
  isOutermost: boolean;
  /** The inner site's token, for a sample. */
  token: unknown;
  /** Of the frame that times the outermost call of a recursion, or 0. */
  depth: number;
  link: CallerLink | undefined;
}

/** A skipped call has `true`, or in the tree its caller's node. */
type Token = SlowCall | true | number;

export class NestingSampler extends Sampler {
  /** While the row's count of begun calls is below this, a call is only counted. */
  skipUntil: number = Number.NaN;
  /** A skipped call has turned out to recurse, and is still in progress. */
  recursesLate = false;
  /** For that call: the total so far, less the time at which the recursion was seen. */
  lateTotalMs: number = Number.NaN;
  /** The row's count of begun calls when its last outermost sample had begun. */
  begunAtSample: number = Number.NaN;
  /** The tree that its last skipped call began in. */
  paths: Paths | undefined = undefined;
  bounds: Bounds = new Bounds();
  // V8 does not inline a function that differs from site to site. Inlined, the slow paths would make `enter` and `exit`
  // too large to be inlined themselves.
  readonly enterOutOfLine: (args?: ArrayLike<unknown>) => Token = this.enterSlowly.bind(this);
  readonly exitOutOfLine: (token: Token, ok: boolean, value: unknown) => unknown = this.exitSlowly.bind(this);

  enter(args?: ArrayLike<unknown>): Token {
    const { floats } = memory;
    if (!(floats[this.at + BEGUN] < this.skipUntil) || recording.isOn === false) return this.enterOutOfLine(args);
    floats[this.at + BEGUN]++;
    return true;
  }

  exit(token: Token, ok: boolean, value?: unknown): unknown {
    if (token !== true || ok !== true || this.recursesLate === true) return this.exitOutOfLine(token, ok, value);
    // Its caller's self time should leave this call out.
    clocks[ACCOUNTED] += this.guessedSelfMs;
    memory.floats[this.at + CALLS]++;
    return value;
  }

  isRunning(): boolean {
    return callsInProgress(this.at) > 0;
  }

  /** The next call takes the slow path if it needs a node in the tree, or begins a recursion. */
  chooseNextPath(): void {
    const isSlow = watching.paths !== undefined || (this.recurses && !this.isRunning());
    this.skipUntil = isSlow ? 0 : this.sampleAt;
  }

  enterSlowly(args: ArrayLike<unknown> | undefined): Token {
    if (recording.isOn === false) return 0;
    const { paths } = watching;
    // With no timed call running, only a link can find the caller.
    if (paths === undefined || paths.at === 0 || !this.skipsNext() || this.isRunning() !== this.recurses) {
      const call = this.enterCall(args);
      this.chooseNextPath();
      return call;
    }
    const from = paths.at;
    paths.at = paths.begin(this.inner, from);
    this.paths = paths;
    memory.floats[this.at + BEGUN]++;
    return from;
  }

  enterCall(args: ArrayLike<unknown> | undefined): SlowCall {
    const isOutermost = !this.isRunning();
    const call: SlowCall = { isOutermost, token: 0, depth: 0, link: undefined };
    if (!isOutermost && !this.recurses) this.noteRecursion();
    if (this.skipsNext()) {
      call.link = watching.linkCall?.(this.inner, this.inner.follow !== undefined);
      // Sampling by count would miss the one long call of a recursion, which holds its total.
      if (isOutermost && this.recurses) call.depth = push(this.at);
      memory.floats[this.at + BEGUN]++;
    } else {
      call.token = this.enterSample(args);
      if (isOutermost) this.begunAtSample = memory.floats[this.at + BEGUN];
    }
    return call;
  }

  noteRecursion(): void {
    this.estimate.noteRecursion();
    this.lateTotalMs = memory.floats[this.at + TOTAL] - (now() - clocks[OFF_THE_CLOCK]);
    this.recurses = this.recursesLate = true;
  }

  exitSlowly(token: Token, ok: boolean, value: unknown): unknown {
    if (typeof token === "object") {
      this.exitCall(token, ok, value);
      if (token.isOutermost && this.isRunning()) this.failLost();
    } else {
      if (token !== true) {
        const paths = this.paths as Paths;
        paths.count(paths.at, ok);
        paths.at = token;
      }
      this.exitSkipped(this.recursesLate && callsInProgress(this.at) === 1, ok, value, undefined);
    }
    this.chooseNextPath();
    return value;
  }

  /** The exits of these skipped calls found no room on the stack, so each of them threw that overflow. */
  failLost(): void {
    memory.floats[this.at + ERRORS] += callsInProgress(this.at);
    memory.floats[this.at + CALLS] = memory.floats[this.at + BEGUN];
  }

  exitCall(call: SlowCall, ok: boolean, value: unknown): unknown {
    if (call.token !== 0) {
      // The calls inside a sample may all have been skipped.
      if (!this.recurses && memory.floats[this.at + BEGUN] > this.begunAtSample) this.noteRecursion();
      if (call.isOutermost) this.recursesLate = false;
      return this.inner.exit(call.token, ok, value);
    }
    if (call.depth !== 0) return this.exitRecursion(call, ok, value);
    return this.exitSkipped(call.isOutermost, ok, value, call.link);
  }

  exitSkipped(isOutermost: boolean, ok: boolean, value: unknown, link: CallerLink | undefined): unknown {
    if (isOutermost && this.recursesLate) {
      this.recursesLate = false;
      const totalMs = this.lateTotalMs + now() - clocks[OFF_THE_CLOCK];
      if (memory.floats[this.at + PAUSES] === 0) memory.floats[this.at + TOTAL] = totalMs;
    }
    clocks[ACCOUNTED] += this.guessedSelfMs;
    return this.endSkipped(ok, value, link);
  }

  exitRecursion({ depth, link }: SlowCall, ok: boolean, value: unknown): unknown {
    last[CLOCK_MS] = now();
    pop(depth);
    stack.depth = depth - 1;
    if (memory.floats[this.at + PAUSES] !== 0) return this.endSkipped(ok, value, link);
    addTimes(this.at, depth);
    last[WAIT_MS] = 0;
    link?.end(ok, true);
    if (last[MS] > this.rule.recordsOverMs && this.inner.follow === undefined) {
      record(this.at, ok);
      this.estimate.settle(1);
      return value;
    }
    this.estimate.settle(1, last[MS]);
    return this.endSkipped(ok, value, undefined);
  }

  endSkipped(ok: boolean, value: unknown, link: CallerLink | undefined): unknown {
    this.count(ok);
    link?.end(ok, false);
    return value;
  }

  override takeSample(overlaps: boolean): void {
    // The outermost call of a recursion is like none of the calls inside it.
    if (this.recurses && this.skipsNext() && !this.isRunning() && memory.floats[this.at + PAUSES] === 0) return;
    const guessedMs = this.guessedSelfMs * this.estimate.unsettledCalls();
    const creditedBeforeMs = this.estimate.creditedSelfMs();
    super.takeSample(overlaps);
    // A caller that has been running since the last sample had the guess taken off for each skipped call.
    if (stack.depth > 0 && startAt(stack.depth) <= this.bounds.lastEndMs) {
      clocks[ACCOUNTED] += this.estimate.creditedSelfMs() - creditedBeforeMs - guessedMs;
    }
    this.bounds.addSample(this);
  }

  override reset(): void {
    super.reset();
    this.skipUntil = 0;
    this.begunAtSample = Infinity;
    this.bounds = new Bounds();
    this.lateTotalMs = -(now() - clocks[OFF_THE_CLOCK]);
    if (this.recurses) this.estimate.noteRecursion();
  }
}
