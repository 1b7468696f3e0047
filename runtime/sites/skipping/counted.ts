// The untagged plain functions of one file under `timed run`. On entry, built code counts down the function's counter,
// and calls `enter` only if that is below 0. A function stands down by being given a gap: a number of calls that are
// only counted, and call nothing of ours. V8's profile gives the time of those calls.
import { nowAfterAlarm } from "../../calls/alarm.ts";
import { type Attachment, attach } from "../../calls/attach.ts";
import { type Call, runningCall } from "../../calls/call.ts";
import { beginFrameCall, dropLost } from "../../calls/frame-call.ts";
import { recording } from "../../calls/functions.ts";
import { innermost, restoreInnermost, setInnermost } from "../../calls/innermost.ts";
import { ObservedCall } from "../../calls/observed-call.ts";
import { isInHook } from "../../calls/sink-context.ts";
import { offTheClock, setNode, stack } from "../../calls/stack.ts";
import type { Descriptor, Place } from "../../model/types.ts";
import { now } from "../../platform/clock.ts";
import { isPromise } from "../../platform/host.ts";
import { isObject } from "../../platform/promises.ts";
import { shared } from "../../platform/shared.ts";
import { addCounted, noteCounters, reserve } from "../../record/counted-calls.ts";
import { BEGUN, CALLS, SELF, SUM, TOTAL } from "../../record/figures.ts";
import { memory } from "../../record/memory.ts";
import { site } from "../register.ts";
import { followerOf } from "../returned/follow.ts";
import type { RowSite } from "../row-site.ts";
import type { Site } from "../site.ts";
import { adaptive } from "./every-auto.ts";
import { claimId, type SeenCallers, seeCaller } from "./hot-callers.ts";
import { isCallbackOfPausedCall } from "./skipping-site.ts";
import { gapAfter, isHot, spend, standingDown, WINDOW_CALLS } from "./standing-down.ts";

/** The files, by their descriptors. A module that is loaded again goes on with the same counters. */
const files = shared("counted-files", /* @__PURE__ */ new Map<string, CountedFile>());

class CountedFunction {
  site: Site;
  /** The same object as `site`, while the function may stand down. With no profile, `site` is that of `every=auto`. */
  row: RowSite | undefined;
  /** What built code puts in `innermost` during a counted call. */
  readonly id: number;
  /** Element 0 is the number of calls left in the gap. Element 1 counts the calls in the gap that threw. */
  readonly counters: Int32Array;
  /** Set when the function stands down. */
  callers: SeenCallers | undefined = undefined;
  /** See `CountersEntry`. */
  atStop = 0;
  /** The index in `counters` of how many calls were left in the gap when the row was last brought up to date. */
  readonly movedAt: number;
  /** The whole gap that followed the last timed call. */
  gap = 0;
  /** The calls since the function stood down, or since the figures were reset. */
  laterCalls = 0;
  // The function is judged after each window of timed calls.
  windowCalls = 0;
  windowStartMs: number = now();
  timedBeforeMs = 0;

  constructor(made: Site, mayStandDown: boolean, id: number, counters: Int32Array, movedAt: number) {
    this.id = id;
    this.movedAt = movedAt;
    this.site = made;
    this.row = mayStandDown ? (made as RowSite) : undefined;
    this.counters = counters;
  }

  enter(): unknown {
    if (this.row !== undefined && standingDown.functions === undefined) this.skipInstead(this.row);
    const { row, callers } = this;
    if (callers !== undefined && row?.pauses === false) return this.beginSample(row, callers);
    this.counters[0] = 0;
    if (row !== undefined && recording.isOn && ++this.windowCalls === WINDOW_CALLS) this.judge(row);
    return this.site.enter();
  }

  judge(row: RowSite): void {
    const nowMs = now();
    const timedMs = memory.floats[row.at + SUM];
    standingDown.allowance = spend(standingDown.allowance, nowMs);
    const hot = isHot(standingDown.allowance, timedMs - this.timedBeforeMs, nowMs - this.windowStartMs);
    if (hot && !row.pauses && !isCallbackOfPausedCall() && claimId(this.id, row)) {
      row.needsObjects = true;
      this.callers = new Map();
      standingDown.functions?.add(row.fn.place);
      this.atStop = reserve(2);
      memory.floats.fill(Infinity, this.atStop, this.atStop + 2);
      const counter = this.counters.byteOffset / Int32Array.BYTES_PER_ELEMENT;
      noteCounters({ row: row.at, counter, moved: counter + this.movedAt, atStop: this.atStop });
    }
    this.windowCalls = 0;
    this.windowStartMs = nowMs;
    this.timedBeforeMs = timedMs;
  }

  /** For when the sampler has stopped. The row's later times are then measured, or estimated from its timed calls. */
  skipInstead(row: RowSite): void {
    const { floats } = memory;
    if (this.callers !== undefined) floats.set([floats[row.at + TOTAL], floats[row.at + SELF]], this.atStop);
    this.site = adaptive(() => row)(row.fn, null);
    this.row = undefined;
  }

  /** Times a call for the histogram, and to see a caller. The call has a frame and no node. */
  beginSample(row: RowSite, callers: SeenCallers): number {
    nowAfterAlarm();
    this.moveCounts(row);
    this.counters[0] = 0;
    if (recording.isOn === false) return 0;
    seeCaller(row, callers);
    this.laterCalls += this.gap + 1;
    const frame = beginFrameCall(row.at);
    setInnermost(frame, this.id);
    this.gap = gapAfter(WINDOW_CALLS + this.laterCalls, standingDown.longestGap);
    this.counters[0] = this.gap;
    this.counters[this.movedAt] = this.gap;
    return frame;
  }

  /** The token of a call that was only counted is `true`. Built code comes here for such a call only if it returns a promise. */
  exit(token: unknown, ok: boolean, value: unknown, spot?: number): void {
    const { row } = this;
    const isDown = this.callers !== undefined && typeof token !== "object";
    if (isDown && token !== true) restoreInnermost(token as number);
    if (isDown && row !== undefined && ok && isObject(value) && followerOf(value, row) !== undefined) {
      row.exit(this.standUp(row, token), ok, value, spot);
    } else if (token !== true) this.site.exit?.(token, ok, value, spot);
  }

  /** A function that returns a promise has every call timed again. Gives an object for this call, with a node. */
  standUp(row: RowSite, token: unknown): Call {
    this.moveCounts(row);
    this.endGap();
    const call = new ObservedCall(row);
    if (typeof token === "number") {
      dropLost(token);
      runningCall();
      call.takeOver(token).prepare(undefined, undefined);
      setNode(token, call.node);
      setInnermost(token, 0);
      return call;
    }
    // The call has been counted as one that has ended, unless the figures were reset since it began.
    if (memory.floats[row.at + CALLS] > 0) for (const count of [BEGUN, CALLS]) memory.floats[row.at + count]--;
    return call.begin();
  }

  /** Moves the counts into the row. */
  moveCounts({ at }: RowSite): void {
    const { counters, movedAt } = this;
    const left = Math.max(0, counters[0]);
    addCounted(memory.floats, at, counters[movedAt] - left, counters[1]);
    counters[movedAt] = left;
    counters[1] = 0;
  }

  endGap(): void {
    this.counters[0] = this.counters[1] = this.counters[this.movedAt] = this.gap = 0;
  }
}

/** What built code holds for a file. A function is known by the index of the first of its two counters. */
export class CountedFile {
  /** Two counters for each function, and after all of those one more for each, which built code does not use. */
  readonly counters: Int32Array;
  /** Built code tests the result of a counted call with this function, which runs no Proxy trap. */
  readonly isPromise: typeof isPromise = isPromise;
  readonly innermost: typeof innermost = innermost;
  /** A function's id is this plus its index. */
  readonly firstId: number;
  readonly common: Descriptor;
  readonly places: Omit<Place, "file" | "kind">[];
  readonly functions: (CountedFunction | undefined)[];

  constructor(common: Descriptor, places: Omit<Place, "file" | "kind">[], firstId: number) {
    this.firstId = firstId;
    this.common = common;
    this.places = places;
    const at = reserve(Math.ceil(places.length * 1.5));
    this.counters = memory.ints.subarray(at * 2, at * 2 + places.length * 3);
    this.functions = places.map(() => undefined);
  }

  enter(index: number): unknown {
    // The runtime's own work may call a function that the program has put in the place of a built-in.
    if (stack.isOffTheClock === false || isInHook())
      return (this.functions[index >> 1] ?? this.add(index))?.enter() ?? 0;
    this.counters[index] = 0;
    return 0;
  }

  exit(index: number, token: unknown, ok: boolean, value: unknown, spot?: number): void {
    this.functions[index >> 1]?.exit(token, ok, value, spot);
  }

  add(index: number): CountedFunction | undefined {
    this.counters[index] = 0;
    try {
      const mayStandDown = standingDown.functions !== undefined;
      const made = site({ ...this.common, ...this.places[index >> 1] }, ...(mayStandDown ? [] : [adaptive]));
      const [counters, movedAt] = [this.counters.subarray(index), this.places.length * 2 - index / 2];
      if (made)
        this.functions[index >> 1] = new CountedFunction(made, mayStandDown, this.firstId + index, counters, movedAt);
    } catch {
      // The stack is full. The next call tries again.
    }
    return this.functions[index >> 1];
  }
}

function allFunctions(): CountedFunction[] {
  return [...files.values()].flatMap((file) => file.functions.flatMap((fn) => fn ?? []));
}

function stoodDownFunctions(): CountedFunction[] {
  return allFunctions().filter((fn) => fn.callers);
}

const counts = shared<Attachment>("counts", {
  catchUp() {
    for (const fn of stoodDownFunctions()) {
      if (fn.row) fn.moveCounts(fn.row);
      if (!recording.isOn || !standingDown.functions) fn.endGap();
    }
  },
  reset() {
    for (const fn of allFunctions()) fn.site.reset?.();
    for (const fn of stoodDownFunctions()) {
      fn.endGap();
      if (!standingDown.functions) memory.floats.fill(0, fn.atStop, fn.atStop + 2);
      for (const slot of fn.callers?.values() ?? []) memory.floats[slot] = 0;
      fn.laterCalls = 0;
    }
  },
});

/** Called by built code, once for each file. `places` is JSON, which V8 parses faster than code. */
export function counted(common: Descriptor, places: string, firstId: number): CountedFile {
  return offTheClock(() => {
    attach(counts);
    const key = JSON.stringify(common) + places + firstId;
    const file = files.get(key) ?? new CountedFile(common, JSON.parse(places), firstId);
    files.set(key, file);
    return file;
  });
}
