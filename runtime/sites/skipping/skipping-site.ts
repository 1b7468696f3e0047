// The site of a plain function under `every=N` or `every=auto`. The site decides for each call whether to time it.
//
// A timed call goes to the row's own site, and is then noted as a sample. A skipped call is counted, and reads no clock.
// A skipped call still gets a frame, so that its timed callees count in its total and stand under it in the tree.
import { type Attachment, attach } from "../../calls/attach.ts";
import { type Call, inProgress, runningCall, type Sample, type Token } from "../../calls/call.ts";
import { countInTree, dropLost } from "../../calls/frame-call.ts";
import { recording } from "../../calls/functions.ts";
import { ownCallerNode, setInnermost } from "../../calls/innermost.ts";
import { ObservedCall, observation } from "../../calls/observed-call.ts";
import * as slots from "../../calls/stack.ts";
import { account, addTotalOnce, calleesMs, nextFrame, setNode, stack, stretchMs } from "../../calls/stack.ts";
import { clockReadMs, now } from "../../platform/clock.ts";
import { isObject } from "../../platform/promises.ts";
import { shared } from "../../platform/shared.ts";
import { BEGUN, CALLS, countCall, PARENT_NODE, recordCall, SELF } from "../../record/figures.ts";
import { addSample, SLOT } from "../../record/groups.ts";
import { memory } from "../../record/memory.ts";
import { readEstimates } from "../../record/read-estimates.ts";
import { followerOf } from "../returned/follow.ts";
import type { RowSite } from "../row-site.ts";
import type { MakeSite, Site } from "../site.ts";
import { forgetGroups, groupFor } from "./find-group.ts";

/** Says which calls are samples. */
export interface Rule {
  /** How many calls to skip after the sample that is about to begin. `begun` calls have come before that sample. */
  gap(begun: number): number;
  /** Takes the time of a timed call, and its `Sample.weight`. Gives whether the very next call is to be timed. */
  learn?(ms: number, endMs: number, weight: number): boolean;
  /** The outermost call of a recursion goes in the histogram if it takes longer than this, even if it is no sample. */
  readonly longMs: number;
}

/** Whether the next call works for a paused caller. No self time would hold such a call's time, so it must be timed. */
export function isCallbackOfPausedCall(): boolean {
  return stack.frames[stack.top + slots.FRAME_ROW] === 0 && inProgress(observation.callers?.current()) !== undefined;
}

/** The node of the innermost open call that has one, or 0. A skipped call has no object, so its frame is asked first. */
function runningNode(): number {
  const node =
    stack.frames[(stack.top + slots.FRAME_NODE) | 0] | 0 || (stack.running as ObservedCall | undefined)?.node || 0;
  return ownCallerNode(node);
}

class SkippingSite implements Site {
  readonly row: RowSite;
  readonly createRule: () => Rule;
  rule: Rule;
  /** The next sample is due when the row's count of begun calls reaches this. */
  sampleAt = 0;
  /** The row's count of begun calls, just after the last sample had begun. */
  sampledAt: number = Number.NaN;
  /** True once the function has been called inside itself. From then on, each outermost call reads the clock. */
  recurses = false;
  /** The frame of the latest outermost call, which may have ended. */
  outermost: number = slots.NO_FRAME;

  constructor(row: RowSite, createRule: () => Rule) {
    this.row = row;
    this.createRule = createRule;
    this.rule = createRule();
    row.needsObjects = true;
  }

  enter(args?: ArrayLike<unknown>): Token {
    const { row } = this;
    // How long one call waits says nothing of the next, so no call is skipped once the function has returned a promise.
    if (recording.isOn === false || row.pauses === true) return row.enter(args);
    const { top, running } = stack;
    const isInside = this.outermost <= top && stack.frames[this.outermost + slots.FRAME_ROW] === row.at;
    const isOutermost = isInside === false || (this.recurses === false && this.noteRecursion());
    if (isOutermost) this.outermost = (top + slots.FRAME_SIZE) | 0;
    const callerNode = observation.tree === undefined ? 0 : runningNode();
    const group = groupFor(row, callerNode, this.recurses);
    const callerSample = running?.frame === top && running.sample?.timesCallees === true ? running.sample : undefined;
    const isFirst = group === 0 || memory.floats[(group + SLOT.weight) | 0] === 0;
    const isDue = memory.floats[row.at + BEGUN] >= this.sampleAt;
    if (isFirst || isDue || callerSample !== undefined || isCallbackOfPausedCall()) {
      if (callerSample !== undefined) callerSample.clockReads++;
      return this.beginTimed(group, isFirst, isDue, args);
    }
    const frame = nextFrame(row.at);
    // Choosing by count would miss the one long call of a recursion, so the outermost reads the clock even when skipped.
    if (isOutermost && this.recurses === true) slots.startFrame(frame);
    else {
      stack.frames[(frame + slots.FRAME_START) | 0] = slots.NO_CLOCK;
      if (this.recurses === true) stack.frames[(frame + slots.FRAME_GROUP) | 0] = group;
      memory.floats[(group + SLOT.skipped) | 0]++;
      stack.top = frame;
    }
    memory.floats[row.at + BEGUN]++;
    if (observation.tree !== undefined) this.enterTree(frame, group, callerNode);
    return frame;
  }

  /** Gives whether the call that is beginning has to serve as the outermost, because the real one has read no clock. */
  noteRecursion(): boolean {
    this.recurses = true;
    return stack.frames[this.outermost + slots.FRAME_START] === slots.NO_CLOCK;
  }

  enterTree(frame: number, group: number, callerNode: number): void {
    const node = memory.floats[(group + SLOT.node) | 0] | 0 || callerNode;
    const isChild = memory.floats[(node + PARENT_NODE) | 0] === callerNode;
    const step = isChild ? node : (observation.tree?.stepFor(this.row, callerNode) ?? node);
    setNode(frame, node);
    setInnermost(frame, 0);
    stack.frames[(frame + slots.FRAME_RECURSION) | 0] = step === node ? 0 : step;
    memory.floats[node + BEGUN]++;
    if (step !== node) memory.floats[step + BEGUN]++;
  }

  beginTimed(group: number, isFirst: boolean, isDue: boolean, args: ArrayLike<unknown> | undefined): Call {
    const begun = memory.floats[this.row.at + BEGUN];
    const weight = isDue ? begun - this.sampledAt || 0 : -1;
    if (isDue) {
      this.sampledAt = begun + 1;
      this.sampleAt = begun + 1 + this.rule.gap(begun);
    }
    // A sample's self time holds its skipped callees. In a recursion, those callees would then count twice.
    const timesCallees = this.recurses && group !== 0 && (weight > 0 || isFirst);
    const sample = { group, weight, timesCallees, clockReads: 1, rule: this.rule };
    const call = this.row.enter(args) as Call;
    call.sample = sample;
    return call;
  }

  exit(token: Token, ok: boolean, value?: unknown, spot?: number): unknown {
    if (typeof token !== "number") {
      const result = this.row.exit(token, ok, value, spot);
      // A reset replaces the rule, and frees the sample's group.
      if (token.sample?.rule === this.rule) this.noteSample(token, token.sample);
      return result;
    }
    if (stack.top !== token) dropLost(token);
    if (isObject(value) && ok === true && followerOf(value, this.row) !== undefined) {
      return this.row.exit(this.timeFromNow(token), ok, value, spot);
    }
    const hasClock = stack.frames[(token + slots.FRAME_START) | 0] !== slots.NO_CLOCK;
    if (hasClock || calleesMs(token) !== 0 || ok !== true) this.addTimes(token, hasClock, ok);
    else memory.floats[(this.row.at + CALLS) | 0]++;
    stack.top = (token - slots.FRAME_SIZE) | 0;
    countInTree(token, ok);
    return value;
  }

  noteSample(call: Call, { group, weight, timesCallees, clockReads }: Sample): void {
    const selfMs = Math.max(0, call.selfMs - clockReads * clockReadMs());
    const ms = Math.max(0, call.longestStretchMs - clockReadMs());
    const isLikeSkipped = timesCallees || !this.recurses;
    if (isLikeSkipped && group !== 0) addSample(group, weight, selfMs, ms);
    if (!isLikeSkipped && memory.floats[this.row.at + BEGUN] < this.sampleAt) return;
    // A recursion's total comes from its outermost calls, so the rule has to judge only the time of its own code.
    if (this.rule.learn?.(this.recurses ? selfMs : ms, call.startMs + ms, weight)) this.sampleAt = 0;
  }

  /** Gives an object to a skipped call that returns a promise. The time of its own code is estimated all the same. */
  timeFromNow(frame: number): Call {
    const { frames } = stack;
    const call = new ObservedCall(this.row);
    runningCall();
    if (frames[frame + slots.FRAME_START] === slots.NO_CLOCK) {
      frames[frame + slots.FRAME_START] = now() - slots.clocks[slots.OFF_THE_CLOCK] - calleesMs(frame);
    }
    call.node = frames[frame + slots.FRAME_NODE] | 0;
    call.recursion = call.node && frames[frame + slots.FRAME_RECURSION] | 0;
    return call.takeOver(frame);
  }

  /** Ends a skipped call that has failed, has timed callees, or is the outermost of a recursion. */
  addTimes(frame: number, hasClock: boolean, ok: boolean): void {
    const { at } = this.row;
    const node = stack.frames[frame + slots.FRAME_NODE] | 0;
    const ms = hasClock ? stretchMs(frame, now()) : calleesMs(frame);
    const selfMs = account(frame, ms);
    memory.floats[at + SELF] += selfMs;
    addTotalOnce(at, frame + slots.TOTAL_BEFORE, ms);
    if (node !== 0) memory.floats[node + SELF] += selfMs;
    if (node !== 0) addTotalOnce(node, frame + slots.NODE_TOTAL_BEFORE, ms);
    if (hasClock && ms > this.rule.longMs) recordCall(at, ms, ms, ok);
    else countCall(at, ok);
  }

  reset(): void {
    this.sampleAt = 0;
    this.sampledAt = Number.NaN;
    this.rule = this.createRule();
  }
}

const skipping = shared<Attachment>("skipping", { estimator: readEstimates, reset: forgetGroups });

/** Only a plain function skips calls. Most of what an async call costs is its object, which a skipped one would need too. */
export function skipBy(createRule: (every: number) => Rule, make: MakeSite<RowSite>): MakeSite {
  return (fn, by) => {
    const row = make(fn, by);
    if (row.pauses) return row;
    attach(skipping);
    clockReadMs(); // Its first call takes 0.1 ms, and is made here because a site is made off the clock.
    return new SkippingSite(row, () => createRule(fn.descriptor.every ?? 1));
  };
}
