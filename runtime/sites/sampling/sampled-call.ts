// A call of a sampled function. A sample is timed as any call is. The stretches of other calls have frames too, so that
// their clocked callees count in their totals, but most of them read no clock.
import { ObservedCall } from "../../calls/observed-call.ts";
import { CREDIT, WAITS } from "../../model/facts.ts";
import { clockReadMs, now } from "../../platform/clock.ts";
import { inProgress, nests } from "../../record/call.ts";
import { countCall } from "../../record/figures.ts";
import { addSample, SLOT } from "../../record/groups.ts";
import { beginPause } from "../../record/lines.ts";
import { memory } from "../../record/memory.ts";
import { calleesMs, FRAME_GROUP, FRAME_NODE, setNode, stack } from "../../record/stack.ts";
import { CLOCKS_CALLEES, cachedGroup, callerIn, groupOnTop, nodeKey } from "./holders.ts";
import type { Sampler } from "./sampler.ts";

/** In a deep async recursion, the callers beyond these are the same functions again. */
const MOST_CREDITED_CALLERS = 100;

export class SampledCall extends ObservedCall {
  readonly sampler: Sampler;
  /** How many calls were skipped before this sample, or -1 if it is none. */
  readonly weight: number;
  isInner = 0;
  /** Sampling by count would miss the one long call of a recursion, so the outermost is clocked. */
  holdsTotal = false;
  // The rest are of its latest stretch.
  group = 0;
  /** A sample's self time holds its skipped callees. In a recursion it would stand for those a second time. */
  clocksCallees = false;
  /** The clock reads within its self time, which are none if it is skipped. */
  reads = 0;

  constructor(sampler: Sampler, weight: number) {
    super(sampler.site);
    this.sampler = sampler;
    this.weight = weight;
    this.isTimed = weight >= 0;
  }

  override startFrame(frame: number): void {
    const { sampler, node } = this;
    const row = sampler.at;
    const isNesting = nests(this.tally);
    this.holdsTotal = isNesting && sampler.noteFrame(frame) && sampler.recurses;
    if (this.group === 0) this.isInner = (isNesting ? sampler.recurses : node !== 0 && this.isInnerInTree()) ? 1 : 0;
    const { isInner } = this;
    const caller = callerIn(stack.top);
    const callee = isNesting ? sampler.cacheKey() : (node || row) + isInner;
    const below = stack.frames[stack.top + FRAME_NODE] | 0;
    const callerNode = below === node ? nodeKey(node) : below;
    const own = callerNode === 1 ? 0 : node;
    let group = cachedGroup(caller, callerNode, callee);
    if (group === 0 || memory.floats[group + SLOT.row] !== row || memory.floats[group + SLOT.node] !== own) {
      group = groupOnTop(callerNode, callee, { row, node: own, isInner, trimsLongest: Number(!!sampler.rule.learn) });
    }
    this.group = group;
    const isFirstOfGroup = group === 0 || memory.floats[group + SLOT.weight] === 0;
    const isCallback = isNesting && this.caller?.frame === 0;
    if (caller & CLOCKS_CALLEES) (stack.running as SampledCall).reads++;
    this.reads = this.isTimed || this.holdsTotal || isFirstOfGroup || isCallback || caller & CLOCKS_CALLEES ? 1 : 0;
    if (this.reads === 0) {
      sampler.startSkipped(frame, group);
      setNode(frame, node);
      return;
    }
    this.clocksCallees = sampler.recurses && group !== 0 && (this.weight > 0 || isFirstOfGroup);
    super.startFrame(frame);
    if (this.clocksCallees) stack.frames[frame + FRAME_GROUP] = row + CLOCKS_CALLEES;
  }

  override readClock(): number {
    return this.reads === 0 ? 0 : super.readClock();
  }

  override measureStretch(nowMs: number): void {
    const { sampler, group, weight, selfMs, busyMs } = this;
    if (this.reads === 0) {
      this.addStretch(calleesMs(this.frame));
      if (this.caller !== undefined) this.creditCallers();
      return;
    }
    super.measureStretch(nowMs);
    const ownMs = Math.max(0, this.selfMs - selfMs - this.reads * clockReadMs());
    const ms = Math.max(0, this.busyMs - busyMs - clockReadMs());
    const isLikeSkipped = this.clocksCallees || !sampler.recurses;
    if (isLikeSkipped && group !== 0) addSample(group, weight, ownMs, ms);
    // A recursion's total comes from its outermost calls, so only the time of its own code needs samples.
    if (!isLikeSkipped && sampler.skipsNext()) return;
    if (sampler.rule.learn?.(sampler.recurses ? ownMs : ms, nowMs, weight)) sampler.sampleAt = 0;
  }

  /** A rule that learns has skipped the call as a short one. Now it returns a promise, so its wait is timed. */
  override pause(value?: unknown, spot?: number): unknown {
    const awaited = super.pause(value, spot);
    if (this.isTimed || !this.sampler.rule.learn) return awaited;
    const nowMs = now();
    this.isTimed = true;
    this.startMs = nowMs - this.busyMs;
    if (spot !== undefined) beginPause(this, spot, nowMs);
    return awaited;
  }

  creditCallers(): void {
    let caller = inProgress(this.caller) as ObservedCall | undefined;
    for (let steps = 0; caller?.frame === 0 && steps < MOST_CREDITED_CALLERS; steps++) {
      const key = { kind: CREDIT, row: this.group, holderRow: caller.tally.at, holderNode: caller.node ?? 0 };
      const { row, holderRow, holderNode } = key;
      const credit = cachedGroup(-holderRow, holderNode, row) || cachedGroup(-holderRow, holderNode, row, key);
      if (credit) memory.floats[credit + SLOT.skipped]++;
      caller = inProgress(caller.caller) as ObservedCall | undefined;
    }
  }

  override count(ms: number, ok: boolean, overlaps: boolean): void {
    const { node, isInner } = this;
    const row = this.tally.at;
    if (this.isTimed || (this.holdsTotal && ms > this.sampler.rule.longMs)) super.count(ms, ok, overlaps);
    else countCall(row, ok);
    if (!overlaps) return;
    const callee = row + isInner;
    const waits = cachedGroup(-1, node, callee) || cachedGroup(-1, node, callee, { kind: WAITS, row, node, isInner });
    if (waits && this.isTimed) addSample(waits, this.weight, Math.max(0, ms - this.busyMs), 0);
    else if (waits) memory.floats[waits + SLOT.skipped]++;
  }
}
