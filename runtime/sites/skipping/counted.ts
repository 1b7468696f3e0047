// The untagged plain functions of one file under `timed run`. On entry, built code counts down the function's counter,
// and calls `enter` only if that is below 0. A function stands down by being given a gap: a number of calls that are
// only counted, and call nothing of ours. V8's profile gives the time of those calls.
import { nowAfterAlarm } from "../../calls/alarm.ts";
import { type Attachment, attach } from "../../calls/attach.ts";
import { type Call, runningCall } from "../../calls/call.ts";
import { beginFrameCall, dropLost } from "../../calls/frame-call.ts";
import { recording } from "../../calls/functions.ts";
import { ObservedCall, observation } from "../../calls/observed-call.ts";
import { isInHook } from "../../calls/sink-context.ts";
import { offTheClock, setNode, stack } from "../../calls/stack.ts";
import type { Descriptor, Place } from "../../model/types.ts";
import { now } from "../../platform/clock.ts";
import { isPromise } from "../../platform/host.ts";
import { isObject } from "../../platform/promises.ts";
import { shared } from "../../platform/shared.ts";
import { addCounted, noteCounters, reserve } from "../../record/counted-calls.ts";
import { addNote, BEGUN, CALLS, SUM } from "../../record/figures.ts";
import { memory } from "../../record/memory.ts";
import { site } from "../register.ts";
import { followerOf } from "../returned/follow.ts";
import type { RowSite } from "../row-site.ts";
import type { Site } from "../site.ts";
import { adaptive } from "./every-auto.ts";
import { isCallbackOfPausedCall } from "./skipping-site.ts";
import { type CallsByCaller, gapAfter, isHot, spend, standingDown, WINDOW_CALLS } from "./standing-down.ts";

/** The files, by their descriptors. A module that is loaded again goes on with the same counters. */
const files = shared("counted-files", /* @__PURE__ */ new Map<string, CountedFile>());

/** Credits all the `calls` since the last timed call to the caller of this timed call. */
function noteCaller(row: RowSite, callers: CallsByCaller, calls: number): void {
  let caller = stack.running;
  while (caller !== undefined && standingDown.functions?.has(caller.row.fn.place)) caller = caller.outer;
  const callerAt = caller?.row.at ?? 0;
  let slot = callers.get(callerAt);
  if (slot === undefined) {
    slot = reserve(1);
    noteCounters({ row: row.at, caller: callerAt, calls: slot });
    callers.set(callerAt, slot);
  }
  memory.floats[slot] += calls;
  observation.tree?.addCountedCalls(row, (caller as ObservedCall | undefined)?.node ?? 0, calls);
  if (caller !== undefined) addNote(caller.row.at, "sampled-callee");
}

class CountedFunction {
  readonly site: Site;
  /** The same object as `site`, if the function may stand down. With no profile, `site` is that of `every=auto`. */
  readonly row: RowSite | undefined;
  /** Element 0 is the number of calls left in the gap. Element 1 counts the calls in the gap that threw. */
  readonly counters: Int32Array;
  /** Set when the function stands down. */
  callers: CallsByCaller | undefined = undefined;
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

  constructor(made: Site, mayStandDown: boolean, counters: Int32Array, movedAt: number) {
    this.movedAt = movedAt;
    this.site = made;
    this.row = mayStandDown ? (made as RowSite) : undefined;
    this.counters = counters;
  }

  enter(): unknown {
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
    if (hot && !row.pauses && !isCallbackOfPausedCall()) {
      row.needsObjects = true;
      this.callers = standingDown.functions?.get(row.fn.place) ?? new Map();
      standingDown.functions?.set(row.fn.place, this.callers);
      const counter = this.counters.byteOffset / Int32Array.BYTES_PER_ELEMENT;
      noteCounters({ row: row.at, counter, moved: counter + this.movedAt });
    }
    this.windowCalls = 0;
    this.windowStartMs = nowMs;
    this.timedBeforeMs = timedMs;
  }

  /** Times a call for the histogram alone. The call has a frame and no node, so its timed callees stand under its caller. */
  beginSample(row: RowSite, callers: CallsByCaller): number {
    nowAfterAlarm();
    this.moveCounts(row);
    this.counters[0] = 0;
    if (recording.isOn === false) return 0;
    noteCaller(row, callers, this.gap + 1);
    this.laterCalls += this.gap + 1;
    const frame = beginFrameCall(row.at);
    this.gap = gapAfter(WINDOW_CALLS + this.laterCalls, standingDown.longestGap);
    this.counters[0] = this.gap;
    this.counters[this.movedAt] = this.gap;
    return frame;
  }

  /** The token of a call that was only counted is `true`. Built code comes here for such a call only if it returns a promise. */
  exit(token: unknown, ok: boolean, value: unknown, spot?: number): void {
    const { row } = this;
    const isDown = this.callers !== undefined && typeof token !== "object";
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
  readonly common: Descriptor;
  readonly places: Omit<Place, "file">[];
  readonly functions: (CountedFunction | undefined)[];

  constructor(common: Descriptor, places: Omit<Place, "file">[]) {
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
      if (made) this.functions[index >> 1] = new CountedFunction(made, mayStandDown, counters, movedAt);
    } catch {
      // The stack is full. The next call tries again.
    }
    return this.functions[index >> 1];
  }
}

function stoodDownFunctions(): CountedFunction[] {
  return [...files.values()].flatMap((file) => file.functions.flatMap((fn) => (fn?.callers ? fn : [])));
}

const counts = shared<Attachment>("counts", {
  catchUp() {
    for (const fn of stoodDownFunctions()) {
      fn.moveCounts(fn.row as RowSite);
      if (!recording.isOn) fn.endGap();
    }
  },
  reset() {
    for (const fn of stoodDownFunctions()) {
      fn.endGap();
      for (const slot of fn.callers?.values() ?? []) memory.floats[slot] = 0;
      fn.laterCalls = 0;
    }
  },
});

/** Called by built code, once for each file. `places` is JSON, which V8 parses faster than code. */
export function counted(common: Descriptor, places: string): CountedFile {
  return offTheClock(() => {
    attach(counts);
    const key = JSON.stringify(common) + places;
    const file = files.get(key) ?? new CountedFile(common, JSON.parse(places));
    files.set(key, file);
    return file;
  });
}
