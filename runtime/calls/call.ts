// A call that has an object as well as a frame, because it can pause or has its statements timed. The time from its
// start or a resumption to its next pause or its end is a stretch.

import { now } from "../platform/clock.ts";
import {
  BEGUN,
  ERRORS,
  KNOWN_PAUSES,
  PAUSES,
  recordCall,
  SELF,
  TOTAL,
  UNMARKED_PAUSES,
  WAIT,
} from "../record/figures.ts";
import { memory } from "../record/memory.ts";
import { nowAfterAlarm } from "./alarm.ts";
import { addLinesToRow, beginPause, type CallLines, endPause, reachLine } from "./call-lines.ts";
import { dropLost } from "./frame-call.ts";
import { type LiveRow, rowsByBlock, runsInOneStretch } from "./functions.ts";
import { printCall } from "./printing.ts";
import { offerReader, takeReader } from "./readers.ts";
import * as slots from "./stack.ts";
import { account, addTotalOnce, clocks, nextFrame, stack, startFrame, stretchMs } from "./stack.ts";

/** What built code holds during a call: the index of the call's frame, or the call's object. */
export type Token = number | Call;

export interface Ending {
  ms: number;
  /** The clock reading at the end. `ms` may be less than the time since the start, since it leaves out observers' time. */
  endMs: number;
  ok: boolean;
  /** The result, or with `capture` the error. */
  value: unknown;
  /** True if the call could leave the stack before its end, so that it may overlap other calls without nesting. */
  overlaps: boolean;
}

/** Only for a timed call of a function that skips calls. `group` is the block of the skipped calls that it stands for. */
export interface Sample {
  group: number;
  /** How many calls were skipped before this one, or -1 if the call was timed before a sample was due. */
  weight: number;
  /** While this is true, no direct callee of the call is skipped. */
  timesCallees: boolean;
  /** The rule that chose the call. */
  rule: object;
  /** How many clock reads lie within the call's self time. */
  clockReads: number;
}

/** The nearest of a call and its callers that has not ended. */
export function inProgress(call: Call | undefined): Call | undefined {
  let nearest = call;
  while (nearest?.hasEnded === true) nearest = nearest.caller;
  return nearest;
}

/** A callee that outlives its caller's frame needs an object to point to. So each open call that may pause gets one. */
function addObjects(): void {
  for (let frame = stack.lowestBare; frame <= stack.top; frame += slots.FRAME_SIZE) {
    const row = rowsByBlock.get(stack.frames[frame + slots.FRAME_ROW]);
    // Where `needsObjects` is true, a frame with no object belongs to a skipped call, which is to get none.
    if (row?.mayPause === true && row.needsObjects === false) new Call(row).takeOver(frame);
    stack.lowestBare = frame + slots.FRAME_SIZE;
  }
  stack.lowestBare = slots.NO_FRAME;
}

/** The innermost open call that can be the `caller` of another. */
export function runningCall(): Call | undefined {
  if (stack.lowestBare !== slots.NO_FRAME) addObjects();
  return stack.running;
}

/** Gives the object of a call whose own code is running, and makes one if the call has none. */
export function objectOf(token: Token, row: LiveRow): Call {
  if (typeof token !== "number") return token;
  if (stack.top !== token) dropLost(token);
  const running = runningCall();
  return running?.frame === token ? running : new Call(row).takeOver(token);
}

/**
 * Built code calls the methods `line`, `pause`, `resume` and `iterate`. The last three return their first argument.
 * A `spot` is an index in the descriptor's `spots`.
 */
export class Call implements CallLines {
  readonly row: LiveRow;
  /** The call that led to this one. A caller began earlier, so the chain of callers always ends. */
  caller: Call | undefined = undefined;
  /** The frame of the open stretch, or 0 while the call is paused. */
  frame = 0;
  /** The call that was running when the open stretch began. */
  outer: Call | undefined = undefined;
  hasEnded = false;
  startMs = 0;
  /** The time that we spent on instrumenting files that this call loaded. */
  loadMs = 0;
  selfMs = 0;
  longestStretchMs = 0;
  /** The time of the call's stretches, and the busy time of its callees that have ended. */
  busyMs = 0;
  /** The part of `busyMs` that the caller counts already, because it ran inside the caller's stretches. */
  nestedMs = 0;
  figures: number[] | undefined = undefined;
  statementAt = 0;
  pauseAt = 0;
  sample: Sample | undefined = undefined;

  constructor(row: LiveRow) {
    this.row = row;
  }

  begin(args?: ArrayLike<unknown>): this {
    const { kind, at, lines } = this.row;
    const reader = kind === "generator" ? takeReader() : undefined;
    this.caller = reader ?? runningCall();
    this.prepare?.(reader, args);
    this.resume();
    memory.floats[at + BEGUN]++; // Counted last, or a stack overflow on the way would leave the call unfinished for ever.
    this.startMs = stack.frames[(this.frame + slots.FRAME_START) | 0] + clocks[slots.OFF_THE_CLOCK];
    if (lines?.hasStatements === true) reachLine(this, 0, this.startMs);
    // Built code does not report the pauses of an unmarked call, so the call leaves the stack at once, and has no callees.
    if (kind === "unmarked") this.pause();
    return this;
  }

  /** Makes this the object of a call that began with only `frame`. */
  takeOver(frame: number): this {
    this.caller = this.outer = stack.running;
    this.frame = frame;
    stack.running = this;
    this.startMs = stack.frames[frame + slots.FRAME_START] + clocks[slots.OFF_THE_CLOCK];
    return this;
  }

  // `ObservedCall` fills in these four steps.
  prepare?(reader: Call | undefined, args: ArrayLike<unknown> | undefined): void;
  beforeStretch?(frame: number): void;
  afterEnd?(ending: Ending, frame: number): void;
  /** Under `capture`, sinks are to get the value of this settled promise, which only a handler can read. */
  captureFrom?(promise: Promise<unknown>): void;

  line(spot: number): void {
    if (this.statementAt !== 0) reachLine(this, spot, now());
  }

  /** Opens a stretch. */
  resume(value?: unknown): unknown {
    if (this.frame !== 0) return value;
    // Never runs: as in `endFrameCall`, this bytecode keeps V8 from inlining the method. That saves a tenth of an `await`.
    if (this.frame < 0) [, , , , , , , , , , , , , ,] = stack.frames;
    this.outer = runningCall();
    const frame = nextFrame(this.row.at);
    this.beforeStretch?.(frame);
    startFrame(frame);
    this.frame = frame;
    stack.running = this;
    if (this.pauseAt !== 0) endPause(this, stack.frames[(frame + slots.FRAME_START) | 0]);
    return value;
  }

  pause(value?: unknown, spot?: number): unknown {
    if (this.frame === 0) return value;
    if (this.frame < 0) [, , , , , , , , , , , , , ,] = stack.frames; // As in `resume`.
    const nowMs = this.readClock();
    this.measureStretch(nowMs);
    if (spot !== undefined) beginPause(this, spot, nowMs);
    this.leaveStack();
    return value;
  }

  /** The `pause` round the operand of `for await` and `yield*`. `_endsTurn` marks the pause after each iteration. */
  iterate(operand?: unknown, spot?: number, _endsTurn?: boolean): unknown {
    this.pause(undefined, spot);
    offerReader(this, operand);
    return operand;
  }

  readClock(): number {
    return now();
  }

  measureStretch(nowMs: number): void {
    const { frame } = this;
    const ms = stretchMs(frame, nowMs);
    if (stack.top !== frame) dropLost(frame);
    this.selfMs += account(frame, ms);
    this.busyMs += ms;
    if (ms > this.longestStretchMs) this.longestStretchMs = ms;
    if (this.outer !== undefined) this.markNested(ms);
  }

  /** Adds to `nestedMs`. Under `yield*`, the caller that is running may be further up, with those between paused. */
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

  leaveStack(): void {
    stack.top = (this.frame - slots.FRAME_SIZE) | 0;
    stack.running = this.outer;
    this.frame = 0;
    this.outer = undefined;
  }

  end(ok: boolean, value?: unknown, isLost?: boolean): void {
    this.endAt(nowAfterAlarm(), ok, value, isLost);
  }

  /**
   * `isLost` is true when `dropLost` ends the call. The frame leaves the stack only after the call is counted, so that
   * after an overflow on the way `dropLost` still finds the call.
   */
  endAt(endMs: number, ok: boolean, value?: unknown, isLost = false): void {
    const { frame, row } = this;
    if (frame !== 0 && isLost === false) this.measureStretch(endMs);
    const overlaps = frame === 0 || !runsInOneStretch(row.kind);
    const ms = overlaps ? Math.max(this.busyMs, endMs - this.startMs - this.loadMs) : this.busyMs;
    if (this.hasEnded === false) recordCall(row.at, ms, this.longestStretchMs, ok);
    this.hasEnded = true;
    if (this.figures !== undefined && isLost === false) addLinesToRow(this, this.figures, endMs);
    memory.floats[(row.at + SELF) | 0] += this.selfMs;
    if (overlaps) this.addOverlapping(row.at, ms);
    else addTotalOnce(row.at, frame + slots.TOTAL_BEFORE, ms);
    if (frame !== 0) this.leaveStack();
    // Observers take all time since `endMs` off the clock. If the line were printed first, its time would come off twice.
    this.afterEnd?.({ ms, endMs, ok, value, overlaps }, frame);
    if (ms > row.printsOverMs) printCall(row, ms, ok);
    if (this.caller !== undefined) this.creditCaller();
  }

  /** Adds the call to the total of a row or a node. Calls that pause may overlap, and each of them counts in full. */
  addOverlapping(at: number, ms: number): void {
    const { floats } = memory;
    floats[(at + TOTAL) | 0] += ms;
    floats[(at + WAIT) | 0] += ms - this.busyMs;
    floats[(at + PAUSES) | 0] = this.row.kind === "unmarked" ? UNMARKED_PAUSES : KNOWN_PAUSES;
  }

  creditCaller(): void {
    // Passing over ended callers keeps a function that schedules itself for ever from holding all its earlier calls.
    this.caller = inProgress(this.caller);
    if (this.caller !== undefined && this.busyMs > this.nestedMs) this.caller.busyMs += this.busyMs - this.nestedMs;
  }

  /** Whether a printed line or a sink would say if the call has failed, were the call to end at `endMs`. */
  showsOutcome(endMs: number): boolean {
    return endMs - this.startMs > this.row.printsOverMs;
  }

  /** Turns a call that was counted as a success into an error. */
  addError(): void {
    memory.floats[this.row.at + ERRORS]++;
  }
}
