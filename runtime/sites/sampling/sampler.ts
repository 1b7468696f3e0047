// The site of a sampled row: it decides which calls are timed.
import { watching } from "../../calls/watching.ts";
import { clockReadMs } from "../../platform/clock.ts";
import { shared } from "../../platform/shared.ts";
import type { Call } from "../../record/call.ts";
import { dropLost } from "../../record/endings.ts";
import { BEGUN, countCall } from "../../record/figures.ts";
import { recording, type TimedFunction } from "../../record/functions.ts";
import { resetGroups, SLOT } from "../../record/groups.ts";
import { memory } from "../../record/memory.ts";
import { needFullSnapshots } from "../../record/read.ts";
import { resetters } from "../../record/snapshot.ts";
import * as slots from "../../record/stack.ts";
import { addTotalOnce, calleesMs, nextFrame, setNode, stack } from "../../record/stack.ts";
import { type Maker, type RowSite, richMaker, type Site } from "../site.ts";
import { CLOCKS_CALLEES, cache, cachedGroup, callerIn } from "./holders.ts";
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
    site.onLost = (frame) => endSkipped(frame, 0, false);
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

  exit(call: Call, ok: boolean, value?: unknown): unknown {
    return this.site.exit(call, ok, value);
  }

  skipsNext(): boolean {
    return memory.floats[this.at + BEGUN] < this.sampleAt;
  }

  isOnStack(): boolean {
    return this.frame <= stack.top && stack.frames[this.frame + slots.FRAME_ROW] === this.at;
  }

  /** Gives whether this is the outermost. If a skipped call turns out to recurse, the calls in it take its place. */
  noteFrame(frame: number): boolean {
    const isInside = this.isOnStack();
    const isOutermost = !isInside || (!this.recurses && stack.frames[this.frame + slots.FRAME_GROUP] !== 0);
    this.recurses ||= isInside;
    if (isOutermost) this.frame = frame;
    return isOutermost;
  }

  /** Differs wherever the same caller would lead to another group. */
  cacheKey(): number {
    return this.at | (this.recurses === true ? 1 : 0) | (watching.tree === undefined ? 0 : 2);
  }

  startSkipped(frame: number, group: number, node: number): void {
    if (node !== 0) setNode(frame, node);
    stack.frames[(frame + slots.FRAME_GROUP) | 0] = group;
    if (this.recurses === false) this.frame = frame;
    stack.top = frame;
  }
}

/** Counts a skipped call in its group and its node. `ms` is the time of its clocked callees. */
function endSkipped(frame: number, ms: number, ok: boolean): void {
  const { frames } = stack;
  const group = frames[(frame + slots.FRAME_GROUP) | 0] | 0;
  const node = frames[(frame + slots.FRAME_NODE) | 0] | 0;
  frames[(frame + slots.FRAME_GROUP) | 0] = 0;
  if (group !== 0) memory.floats[(group + SLOT.skipped) | 0]++;
  if (node === 0) return;
  frames[(frame + slots.FRAME_NODE) | 0] = 0;
  countCall(node, ok);
  if (ms > 0) addTotalOnce(node, frame + slots.NODE_TOTAL_BEFORE, ms);
}

/** A skipped call of a plain function needs no object in the usual case. Its token is then its frame. */
class PlainSampler extends Sampler {
  override enter(args?: ArrayLike<unknown>): Call | number {
    const { top, frames } = stack;
    const caller = callerIn(top);
    const group = cachedGroup(caller, frames[(top + slots.FRAME_NODE) | 0] | 0, this.cacheKey());
    const isUsual =
      !(caller & CLOCKS_CALLEES) && (top !== 0 || !watching.callers) && this.isOnStack() === this.recurses;
    if (group === 0 || !isUsual || !this.skipsNext() || recording.isOn === false) return super.enter(args);
    const frame = nextFrame(this.at);
    const node = watching.tree === undefined ? 0 : memory.floats[group + SLOT.node] | 0;
    this.startSkipped(frame, group, node);
    memory.floats[this.at + BEGUN]++;
    if (node !== 0) memory.floats[node + BEGUN]++;
    return frame;
  }

  override exit(token: Call | number, ok: boolean, value?: unknown): unknown {
    if (typeof token !== "number") return this.site.exit(token, ok, value);
    if (stack.top !== token) dropLost(token);
    const ms = calleesMs(token);
    if (ms > 0) addTotalOnce(this.at, token + slots.TOTAL_BEFORE, ms);
    countCall(this.at, ok);
    stack.top = (token - slots.FRAME_SIZE) | 0;
    endSkipped(token, ms, ok);
    return value;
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
