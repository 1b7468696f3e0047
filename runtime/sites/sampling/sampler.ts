// The site of a sampled row: it decides which calls are timed.
import { ObservedCall } from "../../calls/observed-call.ts";
import { watching } from "../../calls/watching.ts";
import { clockReadMs, now } from "../../platform/clock.ts";
import { isObject } from "../../platform/promises.ts";
import { shared } from "../../platform/shared.ts";
import { type Call, runningCall } from "../../record/call.ts";
import { dropLost } from "../../record/endings.ts";
import { BEGUN, CALLS, countCall, PARENT_NODE, recordCall, SELF } from "../../record/figures.ts";
import { recording, type TimedFunction } from "../../record/functions.ts";
import { resetGroups, SLOT } from "../../record/groups.ts";
import { memory } from "../../record/memory.ts";
import { needFullSnapshots } from "../../record/read.ts";
import { resetters } from "../../record/snapshot.ts";
import * as slots from "../../record/stack.ts";
import { addTotalOnce, calleesMs, nextFrame, setNode, stack } from "../../record/stack.ts";
import { followerOf } from "../returned/follow.ts";
import { type Maker, type RowSite, richMaker, type Site } from "../site.ts";
import { CLOCKS_CALLEES, cache, cachedGroup, callerIn, nodeKey } from "./holders.ts";
import { SampledCall } from "./sampled-call.ts";

export interface Rule {
  /** How many calls to skip after the one that is about to be timed. */
  gap(): number;
  /** Takes a clocked call, with its weight. Gives whether the very next call is to be timed. */
  learn?(ms: number, endMs: number, weight: number): boolean;
  /** The outermost call of a recursion that takes longer goes in the histogram, though it is no sample. */
  readonly longMs: number;
}

export class Sampler implements Site {
  readonly at: number;
  /** The next sample is due when the row's count of begun calls reaches this. */
  sampleAt: number = Number.NaN;
  /** That count after the last sample had begun. */
  sampledAt: number = Number.NaN;
  /** It has been called inside itself. From then on its outermost calls are clocked, and make up its total. */
  recurses = false;
  /** Of its latest outermost call, which may have ended. */
  frame: number = slots.NO_FRAME;
  readonly site: RowSite;
  rule: Rule;

  constructor(site: RowSite, createRule: (fn: TimedFunction) => Rule) {
    this.at = site.at;
    this.site = site;
    this.rule = createRule(site.fn);
    site.skipsCalls = true;
    site.onLost = (frame) => leaveNode(frame, false);
    site.onReset = () => Object.assign(this, { sampleAt: 0, sampledAt: Number.NaN, rule: createRule(site.fn) });
  }

  enter(args?: ArrayLike<unknown>): Call | number {
    if (recording.isOn === false) return 0;
    if (this.skipsNext()) return new SampledCall(this, -1).begin(args);
    const begun = memory.floats[this.at + BEGUN];
    const call = new SampledCall(this, begun - this.sampledAt || 0);
    this.sampledAt = begun + 1;
    this.sampleAt = begun + 1 + this.rule.gap();
    return call.begin(args);
  }

  exit(call: Call, ok: boolean, value?: unknown, spot?: number): unknown {
    return this.site.exit(call, ok, value, spot);
  }

  /** How long a call waits says nothing of the next one, so a rule that learns skips no call of a function that waits. */
  skipsNext(): boolean {
    return memory.floats[this.at + BEGUN] < this.sampleAt && !(this.site.hasReturnedPromise && this.rule.learn);
  }

  isOnStack(): boolean {
    return this.frame <= stack.top && stack.frames[this.frame + slots.FRAME_ROW] === this.at;
  }

  /** Gives whether this is the outermost. If a skipped call turns out to recurse, the calls in it take its place. */
  noteFrame(frame: number): boolean {
    const isInside = this.isOnStack();
    const isOutermost = !isInside || (!this.recurses && stack.frames[this.frame + slots.FRAME_START] === -Infinity);
    this.recurses ||= isInside;
    if (isOutermost) this.frame = frame;
    return isOutermost;
  }

  /** Differs wherever the same caller would lead to another group. */
  cacheKey(): number {
    return this.at | (this.recurses === true ? 1 : 0) | (watching.tree === undefined ? 0 : 2);
  }

  /** Counts the stretch in its group. A skipped frame has no start time. */
  startSkipped(frame: number, group: number): void {
    stack.frames[(frame + slots.FRAME_START) | 0] = -Infinity;
    if (this.recurses === true) stack.frames[(frame + slots.FRAME_GROUP) | 0] = group;
    memory.floats[(group + SLOT.skipped) | 0]++;
    stack.top = frame;
  }
}

/** For a call that has only a frame. */
function leaveNode(frame: number, ok: boolean): void {
  const node = stack.frames[(frame + slots.FRAME_NODE) | 0] | 0;
  const recursion = stack.frames[(frame + slots.FRAME_RECURSION) | 0] | 0;
  if (node !== 0) countCall(node, ok);
  if (recursion !== 0) countCall(recursion, true);
  stack.frames[(frame + slots.FRAME_RECURSION) | 0] = 0;
  stack.frames[(frame + slots.FRAME_NODE) | 0] = stack.frames[(frame + slots.FRAME_GROUP) | 0] = 0;
}

/** A call of a plain function that is no sample needs no object in the usual case. Its token is then its frame. */
class PlainSampler extends Sampler {
  override enter(args?: ArrayLike<unknown>): Call | number {
    const { top } = stack;
    const caller = callerIn(top);
    const callerNode = watching.tree === undefined ? 0 : stack.frames[(top + slots.FRAME_NODE) | 0] | 0;
    const group = cachedGroup(caller, callerNode && nodeKey(callerNode), this.cacheKey());
    const isInside = this.isOnStack();
    const isUsual = !(caller & CLOCKS_CALLEES) && (caller !== 0 || !watching.callers) && (this.recurses || !isInside);
    const needsObject = group === 0 || !isUsual || this.site.hasReturnedPromise;
    if (needsObject || !this.skipsNext() || recording.isOn === false) return super.enter(args);
    const frame = nextFrame(this.at);
    if (isInside === this.recurses) this.startSkipped(frame, group);
    else slots.startFrame(frame);
    if (isInside === false) this.frame = frame;
    memory.floats[this.at + BEGUN]++;
    if (watching.tree === undefined) return frame;
    const node = memory.floats[(group + SLOT.node) | 0] | 0 || callerNode;
    memory.floats[node + BEGUN]++;
    setNode(frame, node);
    if (memory.floats[(node + PARENT_NODE) | 0] !== callerNode) this.beginRecursion(frame, callerNode, node);
    return frame;
  }

  beginRecursion(frame: number, callerNode: number, node: number): void {
    const step = watching.tree?.stepFor(this.site, callerNode) ?? node;
    if (step === node) return;
    stack.frames[frame + slots.FRAME_RECURSION] = step;
    memory.floats[step + BEGUN]++;
  }

  override exit(token: Call | number, ok: boolean, value?: unknown, spot?: number): unknown {
    if (typeof token !== "number") return this.site.exit(token, ok, value, spot);
    if (stack.top !== token) dropLost(token);
    if (isObject(value) && ok === true && followerOf(value, this.site) !== undefined) {
      return this.site.exit(this.timedFromNow(token), ok, value, spot);
    }
    const { frames } = stack;
    const isSkipped = frames[(token + slots.FRAME_START) | 0] === -Infinity;
    const hasCallees = frames[(token + slots.ACCOUNTED_BEFORE) | 0] !== slots.clocks[slots.ACCOUNTED];
    if (isSkipped && !hasCallees && ok === true) memory.floats[(this.at + CALLS) | 0]++;
    else this.addTimes(token, ok);
    stack.top = (token - slots.FRAME_SIZE) | 0;
    if (this.recurses === true || frames[(token + slots.FRAME_NODE) | 0] !== 0) leaveNode(token, ok);
    return value;
  }

  /** For the first call that returns a promise. The time of its own code is estimated, as that of any skipped call. */
  timedFromNow(frame: number): Call {
    const { frames } = stack;
    const call = new ObservedCall(this.site);
    runningCall();
    if (frames[frame + slots.FRAME_START] === -Infinity) {
      frames[frame + slots.FRAME_START] = now() - slots.clocks[slots.OFF_THE_CLOCK] - calleesMs(frame);
    }
    call.node = frames[frame + slots.FRAME_NODE] | 0;
    call.recursion = frames[frame + slots.FRAME_RECURSION] | 0;
    frames[frame + slots.FRAME_RECURSION] = 0;
    return call.takeOver(frame);
  }

  /** Of a skipped call that has failed or has clocked callees, or of the outermost call of a recursion. */
  addTimes(frame: number, ok: boolean): void {
    const node = stack.frames[frame + slots.FRAME_NODE] | 0;
    const startMs = stack.frames[frame + slots.FRAME_START];
    const ms = startMs === -Infinity ? calleesMs(frame) : now() - slots.clocks[slots.OFF_THE_CLOCK] - startMs;
    const selfMs = ms - calleesMs(frame);
    slots.clocks[slots.ACCOUNTED] += selfMs;
    memory.floats[this.at + SELF] += selfMs;
    addTotalOnce(this.at, frame + slots.TOTAL_BEFORE, ms);
    if (node !== 0) memory.floats[node + SELF] += selfMs;
    if (node !== 0) addTotalOnce(node, frame + slots.NODE_TOTAL_BEFORE, ms);
    if (startMs !== -Infinity && ms > this.rule.longMs) recordCall(this.at, ms, ms, ok);
    else countCall(this.at, ok);
  }
}

const reset = shared("reset-groups", () => {
  resetGroups();
  cache.fill(0);
});

export function sampleBy(createRule: (fn: TimedFunction) => Rule, { kind, make }: Maker<RowSite>): Maker {
  return richMaker(kind, (fn, by) => {
    if (!resetters.includes(reset)) resetters.push(reset);
    clockReadMs(); // Here it is measured off the clock.
    needFullSnapshots();
    return new (kind === "plain" ? PlainSampler : Sampler)(make(fn, by), createRule);
  });
}
