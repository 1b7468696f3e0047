// One call that pauses, or that somebody wants to see. Other calls have only a frame on the stack.
import { now } from "../platform/clock.ts";
import { dropLost } from "./endings.ts";
import { BEGUN, ERRORS, FOLLOWED, PAUSES, recordCall, SELF, TOTAL, UNFOLLOWED, WAIT } from "./figures.ts";
import type { Tally } from "./functions.ts";
import { addLinesToRow, beginPause, type CallLines, endPause, reachLine } from "./lines.ts";
import { memory } from "./memory.ts";
import { printCall } from "./printers.ts";
import { offerReader, takeReader } from "./readers.ts";
import * as slots from "./stack.ts";
import { addTotalOnce, clocks, nextFrame, stack, startFrame } from "./stack.ts";

/** What built code holds for a call: its frame, or its object. */
export type Token = number | Call;

export interface Ending {
  ms: number;
  /** The real end time. `ms` may be shorter than the time since the start, as it leaves out time spent in observers. */
  endMs: number;
  ok: boolean;
  /** The result, or with `capture` the error. */
  value: unknown;
  /** The call gave up the stack on the way, so it need not nest with others. */
  overlaps: boolean;
}

/** The nearest of a call and its callers that has not ended. */
export function inProgress(call: Call | undefined): Call | undefined {
  let nearest = call;
  while (nearest?.hasEnded === true) nearest = nearest.caller;
  return nearest;
}

/** Its body runs in one stretch, so a recursion that does not pause counts once. */
export function nests({ kind }: Tally): boolean {
  return kind === "plain" || kind === "settling" || kind === "awaited";
}

/** On the real clock. */
function startOf(frame: number): number {
  return stack.frames[(frame + slots.FRAME_START) | 0] + clocks[slots.OFF_THE_CLOCK];
}

/** Gives an object to each open call that may yet pause. Until one pauses or has such a callee, a frame is enough. */
function promoteUnpaused(): void {
  for (let frame = stack.firstUnpaused; frame <= stack.top; frame += slots.FRAME_SIZE) {
    const tally = memory.owners.get(stack.frames[frame + slots.FRAME_ROW]) as Tally | undefined;
    if (tally?.mayPause === true && tally.skipsCalls === false) new Call(tally).takeOver(frame);
    stack.firstUnpaused = frame + slots.FRAME_SIZE;
  }
  stack.firstUnpaused = slots.NO_FRAME;
}

/** The innermost open call that can be a caller. */
export function runningCall(): Call | undefined {
  if (stack.firstUnpaused !== slots.NO_FRAME) promoteUnpaused();
  return stack.running;
}

/** For a call whose own code is running. */
export function objectOf(token: Token, tally: Tally): Call {
  if (typeof token !== "number") return token;
  if (stack.top !== token) dropLost(token);
  const running = runningCall();
  return running?.frame === token ? running : new Call(tally).takeOver(token);
}

/**
 * Built code calls `pause`, `resume` and `iterate` on it, which each return their first argument, and `line`. Later
 * runtimes keep them. A `spot` is an index in the descriptor's `spots`, which code from before 0.3.0 does not give.
 */
export class Call implements CallLines {
  readonly tally: Tally;
  /** The call that led to it. That one began earlier, so the chain of callers always ends. */
  caller: Call | undefined = undefined;
  /** Of its open stretch, or 0 while it is paused. */
  frame = 0;
  /** What was running when that stretch opened. */
  outer: Call | undefined = undefined;
  hasEnded = false;
  /** Sampling may leave a call out of the histogram, and keep it from sinks. */
  isTimed = true;
  startMs = 0;
  /** The time in which a file that it loaded was being instrumented. */
  loadMs = 0;
  selfMs = 0;
  longestMs = 0;
  /** Its stretches, and those of its ended callees. */
  busyMs = 0;
  /** The part of `busyMs` that its caller counts already, because it ran inside the caller's stretches. */
  nestedMs = 0;
  figures: number[] | undefined = undefined;
  statementAt = 0;
  pauseAt = 0;

  constructor(tally: Tally) {
    this.tally = tally;
  }

  begin(args?: ArrayLike<unknown>): this {
    const { kind, at, lines } = this.tally;
    const reader = kind === "generator" ? takeReader() : undefined;
    this.caller = reader ?? runningCall();
    this.prepare?.(reader, args);
    this.open();
    memory.floats[at + BEGUN]++; // After `open`, where a stack overflow would leave the call unfinished.
    this.startMs = startOf(this.frame);
    if (lines?.hasStatements === true && this.isTimed) reachLine(this, 0, this.startMs);
    // Nothing will say when its code stops running, so it is never taken for a caller.
    if (kind === "span") this.pause();
    return this;
  }

  /** Becomes the object of a call that began with only this frame. */
  takeOver(frame: number): this {
    this.caller = this.outer = stack.running;
    this.frame = frame;
    stack.running = this;
    this.startMs = startOf(frame);
    return this;
  }

  prepare?(reader: Call | undefined, args: ArrayLike<unknown> | undefined): void;

  line(spot: number): void {
    if (this.statementAt !== 0) reachLine(this, spot, now());
  }

  pause(value?: unknown, spot?: number): unknown {
    if (this.frame === 0) return value;
    const nowMs = this.readClock();
    this.measureStretch(nowMs);
    if (spot !== undefined && this.isTimed === true) beginPause(this, spot, nowMs);
    this.close();
    return value;
  }

  resume(value?: unknown): unknown {
    if (this.frame === 0) this.open();
    return value;
  }

  /** The `pause` round the operand of `for await` and `yield*`, and at the end of a turn. */
  iterate(operand?: unknown, spot?: number, _endsTurn?: boolean): unknown {
    this.pause(undefined, spot);
    offerReader(this, operand);
    return operand;
  }

  open(): void {
    runningCall();
    const frame = nextFrame(this.tally.at);
    this.startFrame(frame);
    this.frame = frame;
    this.outer = stack.running;
    stack.running = this;
    if (this.pauseAt !== 0) endPause(this, stack.frames[(frame + slots.FRAME_START) | 0]);
  }

  startFrame(frame: number): void {
    startFrame(frame);
  }

  close(): void {
    stack.top = (this.frame - slots.FRAME_SIZE) | 0;
    stack.running = this.outer;
    this.frame = 0;
    this.outer = undefined;
  }

  readClock(): number {
    return now();
  }

  measureStretch(nowMs: number): void {
    this.addStretch(nowMs - clocks[slots.OFF_THE_CLOCK] - stack.frames[(this.frame + slots.FRAME_START) | 0]);
  }

  addStretch(ms: number): void {
    if (stack.top !== this.frame) dropLost(this.frame);
    const accountedMs = stack.frames[(this.frame + slots.ACCOUNTED_BEFORE) | 0];
    this.selfMs += ms - (clocks[slots.ACCOUNTED] - accountedMs);
    clocks[slots.ACCOUNTED] = accountedMs + ms;
    this.busyMs += ms;
    if (ms > this.longestMs) this.longestMs = ms;
    if (this.outer !== undefined) this.markNested(ms);
  }

  /** Under `yield*` the stretch may lie inside that of a caller further up, while those between are paused. */
  markNested(ms: number): void {
    let callee: Call = this;
    for (let caller = inProgress(this.caller); caller !== undefined; caller = inProgress(caller.caller)) {
      if (caller.frame !== 0 || caller === this.outer?.caller) {
        callee.nestedMs += ms;
        return;
      }
      callee = caller;
    }
  }

  end(ok: boolean, value?: unknown, isLost?: boolean): void {
    this.endAt(this.readClock(), ok, value, isLost);
  }

  /** `isLost` is for `dropLost`. The frame goes only after the call is counted, so an overflow here leaves it to that. */
  endAt(endMs: number, ok: boolean, value?: unknown, isLost = false): void {
    const { frame, tally } = this;
    if (frame !== 0 && isLost === false) this.measureStretch(endMs);
    const overlaps = frame === 0 || !nests(tally);
    // When a skipped call began is not known.
    const ms = overlaps && this.isTimed ? Math.max(this.busyMs, endMs - this.startMs - this.loadMs) : this.busyMs;
    if (this.hasEnded === false) this.count(ms, ok, overlaps);
    this.hasEnded = true;
    if (this.figures !== undefined && isLost === false) addLinesToRow(this, this.figures, endMs);
    memory.floats[(tally.at + SELF) | 0] += this.selfMs;
    if (overlaps) this.addOverlapping(tally.at, ms);
    else addTotalOnce(tally.at, frame + slots.TOTAL_BEFORE, ms);
    if (frame !== 0) this.close();
    // Observers take all time since `endMs` off the clock, so a line that was printed first would come off twice.
    this.afterEnd?.({ ms, endMs, ok, value, overlaps }, frame);
    if (ms > tally.printsOverMs && this.isTimed) printCall(tally, ms, ok);
    if (this.caller !== undefined) this.creditCaller();
  }

  creditCaller(): void {
    // Skipping ended callers keeps a function that schedules itself for ever from holding all its earlier calls.
    this.caller = inProgress(this.caller);
    if (this.caller !== undefined && this.busyMs > this.nestedMs) this.caller.busyMs += this.busyMs - this.nestedMs;
  }

  afterEnd?(ending: Ending, frame: number): void;

  /** Whether a line of text or a sink would say how the call has ended, if it ended then. */
  showsOutcome(endMs: number): boolean {
    return endMs - this.startMs > this.tally.printsOverMs;
  }

  /** Under `capture`: sinks are to get the value of this settled promise, which only a handler can read. */
  captureFrom?(promise: Promise<unknown>): void;

  /** For a call that was counted as a success. */
  addError(): void {
    memory.floats[this.tally.at + ERRORS]++;
  }

  count(ms: number, ok: boolean, _overlaps: boolean): void {
    recordCall(this.tally.at, ms, Math.min(ms, this.longestMs), ok);
  }

  /** Calls that pause may overlap, and each of them counts in full. */
  addOverlapping(at: number, ms: number): void {
    const { floats } = memory;
    floats[(at + TOTAL) | 0] += ms;
    if (ms > this.busyMs) floats[(at + WAIT) | 0] += ms - this.busyMs;
    floats[(at + PAUSES) | 0] = this.tally.kind === "span" ? UNFOLLOWED : FOLLOWED;
  }
}
