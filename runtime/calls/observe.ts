// The slow path: describes single calls to the sinks and outputs that want them.
import { shared } from "../platform/shared.ts";
import { CLOCK_MS, last, MS, SELF_MS, WAIT_MS } from "../record/figures.ts";
import { functions, type Tally, type TimedFunction } from "../record/functions.ts";
import { offTheClock, stack } from "../record/stack.ts";

/** One call, as the runtime knows it. Sinks get an object of their own, which they are free to change. */
export interface Observed {
  tally: Tally;
  observers: Observer[];
  args: ArrayLike<unknown> | undefined;
  /** This is the function's Nth call. It and `startMs` are set by `introduce`. */
  index: number;
  startMs: number;
  link: CallerLink | undefined;
  /** Of a synchronous call's frame. */
  depth: number;
}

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

export interface Observer {
  wants(fn: TimedFunction): boolean;
  start?(call: Observed): void;
  end(call: Observed, ending: Ending): void;
}

/** Ties a call in progress to its caller. There are none unless somebody follows callers. */
export interface CallerLink {
  caller: CallerLink | undefined;
  /** Absent for a call that sampling skips, and after the end. */
  observed: Observed | undefined;
  /** It may outlive its stack frame. */
  pauses: boolean;
  hasEnded: boolean;
  /** Its node in the caller tree, or 0. */
  pathAt: number;
  resume(): void;
  pause(): void;
  /** The pause of an async function. Gives what it is to await in place of `value`. */
  suspend(value: unknown): unknown;
  /** With `isTimed`, the call's times are in `last`. */
  end(ok: boolean, isTimed: boolean): void;
}

/** The caller tree, while it is being recorded. A synchronous call that sampling skips uses this with no link. */
export interface Paths {
  /** The node of the call whose code is running, or 0. */
  at: number;
  /** Gives the node of a call that begins under the node `from`. */
  begin(tally: Tally, from: number): number;
  count(at: number, ok: boolean): void;
  /** Adds the times in `last`. */
  addTimes(link: CallerLink): void;
}

/** `caller` is given where the stack does not show it. */
export type LinkCall = (tally: Tally, pauses: boolean, caller?: CallerLink) => CallerLink;

export const watching: {
  observers: Observer[];
  linkCall?: LinkCall;
  paths?: Paths;
  /** Set by `introduce.ts`, which a bundle that only prints lines does not hold. */
  introduce?(call: Observed): void;
} = shared("watching", { observers: [] });

/** Puts a function on the slow path or takes it off, so that a call has only one field to test. */
export function choosePath(fn: TimedFunction): void {
  const isObserved = watching.linkCall !== undefined || watching.observers.some((observer) => observer.wants(fn));
  for (const tally of fn.tallies) tally.isObserved = isObserved;
}

export function addObserver(observer: Observer): void {
  watching.observers.push(observer);
  functions.forEach(choosePath);
}

/** Each function leaves the slow path after its next call. */
export function removeObserver(observer: Observer): void {
  watching.observers = watching.observers.filter((each) => each !== observer);
}

export function tell(observers: Observer[], hook: (observer: Observer) => void, fromMs: number): void {
  try {
    offTheClock(() => observers.forEach(hook), fromMs);
  } catch {
    // Observers catch their own failures, but near a stack overflow they may have no room to.
  }
}

export function observeStart(tally: Tally, args: Observed["args"], link: CallerLink | undefined): Observed {
  const observers = stack.isOffTheClock ? [] : watching.observers.filter((observer) => observer.wants(tally.fn));
  const call: Observed = { tally, observers, args, link, index: 0, startMs: 0, depth: 0 };
  watching.introduce?.(call);
  return call;
}

/** The call's times are in `last`, and are there again afterwards, whatever timed code an observer has run. */
export function observeEnd(call: Observed, ok: boolean, value: unknown, overlaps: boolean): void {
  call.link?.end(ok, true);
  if (call.observers.length > 0) {
    const times = [last[MS], last[SELF_MS], last[WAIT_MS], last[CLOCK_MS]];
    const ending = { ms: last[MS], endMs: last[CLOCK_MS], ok, value, overlaps };
    tell(call.observers, (observer) => observer.end(call, ending), ending.endMs);
    last.set(times);
  } else if (!call.link) choosePath(call.tally.fn); // Nobody wanted it, so the function may leave the slow path.
}
