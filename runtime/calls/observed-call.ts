// A call that a sink, a stream or the caller tree wants to see. This is the costliest kind of call.
import type { Call as CallObject } from "../model/types.ts";
import { now } from "../platform/clock.ts";
import { addHandlers, adopt } from "../platform/promises.ts";
import { shared } from "../platform/shared.ts";
import { BEGUN, callsInProgress, countCall, ERRORS, SELF, TIMED_NODE } from "../record/figures.ts";
import { memory } from "../record/memory.ts";
import { nowAfterAlarm } from "./alarm.ts";
import { Call, type Ending, inProgress } from "./call.ts";
import type { Callers } from "./callers.ts";
import { isNthCall, type TimedFunction } from "./functions.ts";
import { ownCallerNode, restoreInnermost, setInnermost } from "./innermost.ts";
import { isSinkWork } from "./sink-context.ts";
import * as slots from "./stack.ts";
import { addTotalOnce, offTheClock, setNode, stack } from "./stack.ts";
import type { Tree } from "./tree.ts";

/** A sink or a stream. */
export interface Observer {
  wants(fn: TimedFunction): boolean;
  start?(call: ObservedCall): void;
  end(call: ObservedCall, ending: Ending): void;
}

/** Past this depth, a call that outlives its caller cuts the chain of `parent`s that sinks see. */
const MOST_KEPT_PARENTS = 100;
/** The search for an outer call of a recursion goes through no more callers than this, so that its cost is bounded. */
const LONGEST_CYCLE = 1000;

const NO_OBSERVERS: Observer[] = [];

/** What is observing calls now. `observe.ts` switches each of the first three on and off. */
export const observation: {
  observers: Observer[];
  callers: Callers | undefined;
  tree: Tree | undefined;
  lastId: number;
} = shared("observation", { observers: NO_OBSERVERS, callers: undefined, tree: undefined, lastId: 0 });

function notify(observers: Observer[], hook: (observer: Observer) => void, fromMs?: number): void {
  try {
    offTheClock(() => observers.forEach(hook), fromMs);
  } catch {
    // Observers catch their own failures, but near a stack overflow that `catch` may fail too.
  }
}

/** The nearest caller that observers may have seen. Under `every=N`, they do not see every call. */
export function parentOf({ isLinked, caller }: ObservedCall): ObservedCall | undefined {
  let parent = isLinked ? (caller as ObservedCall | undefined) : undefined;
  while (parent && !(parent.isLinked && parent.isNth)) parent = parent.caller as ObservedCall | undefined;
  return parent;
}

/** The node under which a call stands that `caller` makes now, or 0. */
export function callerNode(caller: Call | undefined, reader?: Call): number {
  // A skipped caller has no object, so the frame on top is asked first.
  const onTop = reader === undefined && stack.frames[stack.top + slots.FRAME_NODE];
  return ownCallerNode(onTop || ((caller as ObservedCall | undefined)?.node ?? 0));
}

export class ObservedCall extends Call {
  observers: Observer[] = NO_OBSERVERS;
  args: ArrayLike<unknown> | undefined = undefined;
  /** Which of the function's calls this is, from 1. */
  index = 0;
  /** False for a call that `every=N` keeps from observers. */
  isNth = true;
  /** The object that sinks get, which they are free to change. */
  object: CallObject | undefined = undefined;
  isObjectComplete = false;
  capturedPromise: Promise<unknown> | undefined = undefined;
  /** True if callers were being followed when the call began. The fields below are set only then. */
  isLinked = false;
  /** No other call in the thread has this id. */
  id = 0;
  /** The length of the call's chain of callers, the call included. */
  depth = 0;
  /** The block of the call's node in the caller tree, or 0. */
  node = 0;
  /** If the function is already on the caller's path, the block that counts that recursion. Otherwise 0. */
  recursion = 0;
  /** Set if the call may pause, and so may be the caller of work that runs later. */
  callers: Callers | undefined = undefined;
  /** Before Node 24: the async scope of the open stretch. The context's hook finds the running call by this id. */
  scopeId = -1;
  /** What the async context held before the open stretch entered it. */
  outerContext: Call | undefined = undefined;
  /** After its first `await`, each stretch of an async function is a whole microtask, and need not restore the context. */
  ownsMicrotask = false;
  /** True once the call has entered the context in such a stretch. Its later stretches inherit that context. */
  staysInContext = false;

  override prepare(reader: Call | undefined, args: ArrayLike<unknown> | undefined): void {
    if (observation.callers !== undefined) this.link(observation.callers, reader);
    if (observation.observers.length > 0) this.notifyStart(args);
  }

  link(callers: Callers, reader: Call | undefined): void {
    if (!this.caller && !stack.isOffTheClock && !isSinkWork()) this.caller = inProgress(callers.current());
    const { row } = this;
    // `canCarry` warns of a host with no async context. Few plain functions return a promise, so those skip the warning.
    if (row.kind === "plain" ? row.mayPause : callers.canCarry()) this.callers = callers;
    this.linkUnder(callerNode(this.caller, reader));
  }

  /** `from` is the node of the call's caller. */
  linkUnder(from: number): void {
    this.isLinked = true;
    this.id = ++observation.lastId;
    this.depth = ((this.caller as ObservedCall | undefined)?.depth ?? 0) + 1;
    if (observation.tree === undefined) return;
    const step = observation.tree.stepFor(this.row, from);
    this.node = memory.floats[step + TIMED_NODE] | 0;
    memory.floats[this.node + BEGUN]++;
    if (step === this.node) return;
    this.recursion = step;
    memory.floats[step + BEGUN]++;
  }

  notifyStart(args: ArrayLike<unknown> | undefined): void {
    const { at, fn } = this.row;
    this.isNth = isNthCall(this.row, memory.floats[at + BEGUN]);
    if (!this.isNth) return;
    this.args = args;
    this.index = 1;
    for (const row of fn.rows) this.index += memory.floats[row.at + BEGUN];
    if (stack.isOffTheClock || isSinkWork()) return;
    this.observers = observation.observers.filter((observer) => observer.wants(fn));
    if (!this.observers.some((observer) => observer.start)) return;
    this.startMs = now();
    // `begin` counts the call later. Until then, a hook that calls `reset()` could drop the call's row.
    memory.floats[at + BEGUN]++;
    try {
      notify(this.observers, (observer) => observer.start?.(this), this.startMs);
    } finally {
      memory.floats[at + BEGUN]--;
    }
  }

  /** Makes the call the caller of the async work that this stretch starts. */
  override beforeStretch(frame: number): void {
    const { callers } = this;
    const hook = observation.callers?.context?.hook;
    if (hook !== undefined) this.scopeId = hook.scopeId();
    else if (callers !== undefined && this.staysInContext === false) {
      this.staysInContext = this.ownsMicrotask;
      if (this.ownsMicrotask === false) this.outerContext = callers.current();
      callers.enter(this);
    }
    if (this.node !== 0) setNode(frame, this.node);
    setInnermost(frame, 0);
  }

  override readClock(): number {
    return nowAfterAlarm();
  }

  override leaveStack(): void {
    restoreInnermost(this.frame);
    super.leaveStack();
    // If the context kept this call, the call would be the caller of whatever its own caller starts next.
    if (this.ownsMicrotask === false && this.scopeId < 0) this.callers?.enter(this.outerContext);
    this.outerContext = undefined;
  }

  override pause(value?: unknown, spot?: number): unknown {
    if (this.callers === undefined || this.frame === 0 || this.row.kind === "generator")
      return super.pause(value, spot);
    // A pause with no value is one of `for await` or `await using`. Its iterator or disposer runs next, for this call.
    if (value === undefined && this.ownsMicrotask && !this.staysInContext) this.callers.enter(this);
    // `await` would call a thenable's `then`, which may start a query, outside the call's context. `adopt` does so inside.
    const awaited = this.staysInContext || this.row.fn.isInOtherRealm ? value : adopt(value);
    super.pause(undefined, spot);
    this.ownsMicrotask = true;
    return awaited;
  }

  /** `for await` can throw before its first await, so `ownsMicrotask` is set only after an iteration has ended. */
  override iterate(operand?: unknown, spot?: number, endsTurn = false): unknown {
    this.ownsMicrotask ||= endsTurn && this.row.kind !== "generator";
    const { ownsMicrotask } = this;
    super.iterate(operand, spot);
    this.ownsMicrotask = ownsMicrotask;
    return operand;
  }

  /** Whether the call is inside another call at the same node, whose total counts this call's time already. */
  isInnerInTree(): boolean {
    let caller = this.caller as ObservedCall | undefined;
    if (caller?.node === this.node && !caller.hasEnded) return true;
    if (!this.row.pauses || callsInProgress(this.node) < 2) return false;
    if (!observation.tree?.steps.get(this.node)?.isInCycle) return false;
    for (let steps = 0; caller && steps < LONGEST_CYCLE; steps++, caller = caller.caller as ObservedCall | undefined) {
      if (caller.node === this.node && !caller.hasEnded) return true;
    }
    return false;
  }

  override showsOutcome(endMs: number): boolean {
    return this.observers.length > 0 || super.showsOutcome(endMs);
  }

  override captureFrom(promise: Promise<unknown>): void {
    if (this.observers.length > 0) this.capturedPromise = promise;
  }

  override addError(): void {
    super.addError();
    if (this.node !== 0) memory.floats[this.node + ERRORS]++;
  }

  override afterEnd(ending: Ending, frame: number): void {
    const { node } = this;
    if (node !== 0) {
      const addsTotal = !this.isInnerInTree();
      countCall(node, ending.ok);
      if (this.recursion !== 0) countCall(this.recursion, true);
      memory.floats[node + SELF] += this.selfMs;
      const isSynchronous = this.row.kind === "plain" && !ending.overlaps;
      if (addsTotal && isSynchronous) addTotalOnce(node, frame + slots.NODE_TOTAL_BEFORE, ending.ms);
      else if (addsTotal) this.addOverlapping(node, ending.ms);
    }
    const { capturedPromise } = this;
    if (capturedPromise === undefined) this.notifyEnd(ending, frame === 0 ? undefined : ending.endMs);
    else {
      const notifyLater = (value: unknown): void => this.notifyEnd({ ...ending, value });
      addHandlers(capturedPromise, notifyLater, notifyLater);
    }
  }

  /** `fromMs` is when the runtime's own work began, if that was before now. */
  notifyEnd(ending: Ending, fromMs?: number): void {
    if (this.observers.length > 0) notify(this.observers, (observer) => observer.end(this, ending), fromMs);
    // A function that schedules itself for ever would hold all its earlier calls through `parent`.
    const parent = this.depth > MOST_KEPT_PARENTS && this.caller?.hasEnded && this.object?.parent;
    if (parent) Reflect.deleteProperty(parent, "parent");
    // A timer or a promise that the call made may keep the call alive for long, so the call lets go of the program's data.
    this.args = this.object = this.capturedPromise = undefined;
    this.observers = NO_OBSERVERS;
  }
}
