// The untagged plain functions of one file under `timed run`. Built code counts down in `counters` on entry, and comes
// here only below 0. So a function that has stood down is given a gap, and its calls in the gap call nothing of ours.
import { ObservedCall } from "../calls/observed-call.ts";
import { type CallsByCaller, watching } from "../calls/watching.ts";
import type { Descriptor, Place } from "../model/types.ts";
import { now } from "../platform/clock.ts";
import { isPromise } from "../platform/host.ts";
import { isObject } from "../platform/promises.ts";
import { shared } from "../platform/shared.ts";
import { type Call, inProgress, runningCall } from "../record/call.ts";
import { dropLost } from "../record/endings.ts";
import { BEGUN, CALLS, ERRORS, HOLDS_COUNTED_CALLS, NOTE_BITS, SUM } from "../record/figures.ts";
import { recording } from "../record/functions.ts";
import { memory } from "../record/memory.ts";
import { live, resetters } from "../record/snapshot.ts";
import { offTheClock, setNode, stack } from "../record/stack.ts";
import { adaptive } from "./adaptive.ts";
import { FIRST_ALLOWANCE, gapAfter, isHot, spend, WINDOW_CALLS } from "./heat.ts";
import { beginOnStack, plain } from "./plain.ts";
import { site } from "./register.ts";
import { followerOf } from "./returned/follow.ts";
import type { RowSite, Site } from "./site.ts";

const thread = shared("counted", { files: new Map<string, CountedFile>(), allowance: FIRST_ALLOWANCE });

/** Such a call counts in its async caller's busy time, which a sample of the stack could not tell. */
function isCallbackOfPausedCall(): boolean {
  return stack.top === 0 && inProgress(watching.callers?.current()) !== undefined;
}

/** A timed call stands for the `calls` since the last one. */
function noteCaller(row: RowSite, callers: CallsByCaller, calls: number): void {
  let caller = stack.running;
  while (caller !== undefined && watching.stoodDown?.has(caller.tally.place)) caller = caller.outer;
  callers.set(caller?.tally.place, (callers.get(caller?.tally.place) ?? 0) + calls);
  watching.tree?.addCountedCalls(row, (caller as ObservedCall | undefined)?.node ?? 0, calls);
  if (caller !== undefined) memory.floats[caller.tally.at + NOTE_BITS] |= HOLDS_COUNTED_CALLS;
}

class CountedFunction {
  readonly site: Site;
  /** Absent where there is no profile, and the site samples by itself. */
  readonly row: RowSite | undefined;
  /** Set when it stands down. */
  callers: CallsByCaller | undefined = undefined;
  /** What its counter held when the row was last brought up to date. */
  gap = 0;
  /** What it held after the last timed call. */
  drawnGap = 0;
  /** Since it stood down, or the figures were reset. */
  laterCalls = 0;
  windowCalls = 0;
  windowStartMs: number = now();
  timedBeforeMs = 0;

  constructor(made: Site, mayStandDown: boolean) {
    this.site = made;
    this.row = mayStandDown ? (made as RowSite) : undefined;
  }

  judge(row: RowSite): void {
    const nowMs = now();
    const timedMs = memory.floats[row.at + SUM];
    thread.allowance = spend(thread.allowance, nowMs);
    const hot = isHot(thread.allowance, timedMs - this.timedBeforeMs, nowMs - this.windowStartMs);
    if (hot && !row.hasReturnedPromise && !isCallbackOfPausedCall()) {
      row.skipsCalls = true;
      this.callers = watching.stoodDown?.get(row.place) ?? new Map();
      watching.stoodDown?.set(row.place, this.callers);
    }
    this.windowCalls = 0;
    this.windowStartMs = nowMs;
    this.timedBeforeMs = timedMs;
  }
}

/** A function is known by the index of its two counters: the calls that are left of its gap, and those that threw. */
export class CountedFile {
  readonly counters: Int32Array;
  /** Built code tests the result of a counted call with this, which runs no Proxy trap. */
  readonly isPromise: typeof isPromise = isPromise;
  readonly common: Descriptor;
  readonly places: Omit<Place, "file">[];
  readonly functions: (CountedFunction | undefined)[];

  constructor(common: Descriptor, places: Omit<Place, "file">[]) {
    this.common = common;
    this.places = places;
    this.counters = new Int32Array(places.length * 2);
    this.functions = places.map(() => undefined);
  }

  enter(index: number): unknown {
    const fn = this.functions[index >> 1] ?? this.add(index);
    if (fn?.callers !== undefined && fn.row?.hasReturnedPromise === false) return this.sample(fn, fn.callers, index);
    this.counters[index] = 0;
    if (fn === undefined || recording.isOn === false) return 0;
    if (fn.row !== undefined && ++fn.windowCalls === WINDOW_CALLS) fn.judge(fn.row);
    return fn.site.enter();
  }

  /** The call is for the histogram alone. It has a frame and no node, so its timed callees stand under its caller. */
  sample(fn: CountedFunction, callers: CallsByCaller, index: number): number {
    if (watching.alarm !== undefined && now() >= watching.alarm.atMs) watching.alarm.ring();
    this.settle(fn, index);
    this.counters[index] = 0;
    if (recording.isOn === false) return 0;
    const { at } = fn.row as RowSite;
    noteCaller(fn.row as RowSite, callers, fn.drawnGap + 1);
    fn.laterCalls += fn.drawnGap + 1;
    const frame = beginOnStack(at);
    this.counters[index] = fn.gap = fn.drawnGap = gapAfter(WINDOW_CALLS + fn.laterCalls, watching.mostCounted);
    return frame;
  }

  /** The token of a call that was only counted is `true`. Built code comes here for one only if it returns a promise. */
  exit(index: number, token: unknown, ok: boolean, value: unknown, spot?: number): void {
    const fn = this.functions[index >> 1] as CountedFunction;
    const { row } = fn;
    const isDown = fn.callers !== undefined && typeof token !== "object";
    if (isDown && row !== undefined && ok && isObject(value) && followerOf(value, row) !== undefined) {
      row.exit(this.standUp(fn, row, index, token), ok, value, spot);
    } else if (token !== true) fn.site.exit?.(token, ok, value, spot);
  }

  /** A function that returns a promise has every call timed again. Gives an object for this call, with a node. */
  standUp(fn: CountedFunction, row: RowSite, index: number, token: unknown): Call {
    this.settle(fn, index);
    dropCounts(this, fn, index);
    const call = new ObservedCall(row);
    if (typeof token === "number") {
      dropLost(token);
      runningCall();
      call.takeOver(token).prepare(undefined, undefined);
      setNode(token, call.node);
      return call;
    }
    // It has been counted as a call that has ended, unless the figures were reset since it began.
    if (memory.floats[row.at + CALLS] > 0) for (const count of [BEGUN, CALLS]) memory.floats[row.at + count]--;
    return call.begin();
  }

  add(index: number): CountedFunction | undefined {
    try {
      const mayStandDown = watching.stoodDown !== undefined;
      const made = site(mayStandDown ? plain : adaptive(plain), { ...this.common, ...this.places[index >> 1] });
      if (made) this.functions[index >> 1] = new CountedFunction(made, mayStandDown);
    } catch {
      // The stack is full. The next call tries again.
    }
    return this.functions[index >> 1];
  }

  /** Moves the counts into the row. A call is counted as it begins, since nothing is told of its end. */
  settle(fn: CountedFunction, index: number): void {
    const { counters } = this;
    const { floats } = memory;
    const { at } = fn.row as RowSite;
    const left = Math.max(0, counters[index]);
    floats[at + BEGUN] += fn.gap - left;
    floats[at + CALLS] += fn.gap - left;
    fn.gap = left;
    if (counters[index + 1] === 0) return;
    // A call that began before a reset may throw after it.
    floats[at + ERRORS] = Math.min(floats[at + CALLS], floats[at + ERRORS] + counters[index + 1]);
    counters[index + 1] = 0;
  }
}

function eachStoodDown(visit: (file: CountedFile, fn: CountedFunction, index: number) => void): void {
  for (const file of thread.files.values()) {
    for (const [position, fn] of file.functions.entries()) if (fn?.callers) visit(file, fn, position * 2);
  }
}

function dropCounts({ counters }: CountedFile, fn: CountedFunction, index: number): void {
  counters[index] = counters[index + 1] = fn.gap = fn.drawnGap = 0;
}

function settleAll(): void {
  eachStoodDown((file, fn, index) => {
    file.settle(fn, index);
    if (!recording.isOn) dropCounts(file, fn, index);
  });
}

function resetAll(): void {
  eachStoodDown((file, fn, index) => {
    dropCounts(file, fn, index);
    fn.callers?.clear();
    fn.laterCalls = 0;
  });
}

/** Called by built code, once for each file. `places` is JSON, which is parsed faster than code. */
export function counted(common: Descriptor, places: string): CountedFile {
  return offTheClock(() => {
    if (!live.settleCounts) resetters.push(resetAll);
    live.settleCounts = settleAll;
    // A module that is loaded again goes on with the same counters.
    const key = JSON.stringify(common) + places;
    const file = thread.files.get(key) ?? new CountedFile(common, JSON.parse(places));
    thread.files.set(key, file);
    return file;
  });
}
