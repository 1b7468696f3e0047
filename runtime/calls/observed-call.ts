// A call that a sink, a stream or the tree wants: the slow path.
import type { Call as CallObject } from "../model/types.ts";
import { now } from "../platform/clock.ts";
import { addHandlers, adopt } from "../platform/promises.ts";
import { shared } from "../platform/shared.ts";
import { Call, type Ending, inProgress } from "../record/call.ts";
import { BEGUN, callsInProgress, countCall, ERRORS, SELF, TIMED_NODE } from "../record/figures.ts";
import { functions, type Tally } from "../record/functions.ts";
import { memory } from "../record/memory.ts";
import * as slots from "../record/stack.ts";
import { addTotalOnce, offTheClock, setNode, stack } from "../record/stack.ts";
import type { Callers } from "./callers.ts";
import { choosePath, type Observer, watching } from "./watching.ts";

/** Past this depth, a call that outlives its caller cuts the chain of `parent`s that sinks see. */
const MOST_KEPT_PARENTS = 100;
/** The search for an outer call of a recursion looks no further, so that its cost is bounded. */
const LONGEST_CYCLE = 1000;

const NO_OBSERVERS: Observer[] = [];

const state = shared("observers", { observers: NO_OBSERVERS, lastId: 0 });

function notify(observers: Observer[], hook: (observer: Observer) => void, fromMs?: number): void {
  try {
    offTheClock(() => observers.forEach(hook), fromMs);
  } catch {
    // Observers catch their own failures, but near a stack overflow they may have no room to.
  }
}

/** The nearest caller that sampling did not skip. */
export function parentOf({ isLinked, caller }: ObservedCall): ObservedCall | undefined {
  let parent = isLinked ? (caller as ObservedCall | undefined) : undefined;
  while (parent && !(parent.isLinked && parent.isTimed)) parent = parent.caller as ObservedCall | undefined;
  return parent;
}

export class ObservedCall extends Call {
  observers: Observer[] = NO_OBSERVERS;
  args: ArrayLike<unknown> | undefined = undefined;
  /** This is the function's Nth call. */
  index = 0;
  /** What sinks get, which they are free to change. */
  object: CallObject | undefined = undefined;
  isObjectComplete = false;
  /** Callers were being followed when it began. The fields below are set only then. */
  isLinked = false;
  /** Unique in the thread. */
  id = 0;
  /** How many callers it had. */
  depth = 0;
  node = 0;
  /** The block that counts it as a recursion, if its node is above its caller's or is that one. */
  recursion = 0;
  /** Set if it pauses, and so may be the caller of work that runs later. */
  callers: Callers | undefined = undefined;
  /** Where a hook carries the context, it asks which call is running in this scope, and a stretch need not enter it. */
  scopeId = -1;
  /** What the context held when its stretch entered it. */
  outerContext: Call | undefined = undefined;
  /** Each stretch of an async function but the first has a microtask to itself, so it need not leave the context. */
  ownsMicrotask = false;
  /** It has entered the context in such a stretch, and its later stretches inherit that. */
  staysInContext = false;
  capturedPromise: Promise<unknown> | undefined = undefined;

  override prepare(reader: Call | undefined, args: ArrayLike<unknown> | undefined): void {
    if (watching.callers !== undefined) this.link(watching.callers, reader);
    if (state.observers.length > 0 && this.isTimed) this.introduce(args);
  }

  link(callers: Callers, reader: Call | undefined): void {
    if (!this.caller && !stack.isOffTheClock && !watching.isSinkWork?.()) this.caller = inProgress(callers.current());
    const caller = this.caller as ObservedCall | undefined;
    this.isLinked = true;
    this.id = ++state.lastId;
    this.depth = (caller?.depth ?? 0) + 1;
    // Few plain functions return a promise, so they give no cause to warn that a host cannot carry the context.
    if (this.tally.kind === "plain" ? this.tally.mayPause : callers.canCarry()) this.callers = callers;
    if (watching.tree === undefined) return;
    // A call that sampling skips has a node and a frame, but no object.
    const from = (reader === undefined && stack.frames[stack.top + slots.FRAME_NODE]) || (caller?.node ?? 0);
    const step = watching.tree.stepFor(this.tally, from);
    this.node = memory.floats[step + TIMED_NODE] | 0;
    memory.floats[this.node + BEGUN]++;
    if (step === this.node) return;
    this.recursion = step;
    memory.floats[step + BEGUN]++;
  }

  introduce(args: ArrayLike<unknown> | undefined): void {
    const { at, fn } = this.tally;
    this.args = args;
    this.index = 1;
    for (const tally of fn.tallies) this.index += memory.floats[tally.at + BEGUN];
    if (stack.isOffTheClock || watching.isSinkWork?.()) return;
    this.observers = state.observers.filter((observer) => observer.wants(fn));
    if (!this.observers.some((observer) => observer.start)) return;
    this.startMs = now();
    // The call is counted only when it starts. Until then, a hook that calls `reset()` could drop its row.
    memory.floats[at + BEGUN]++;
    try {
      notify(this.observers, (observer) => observer.start?.(this), this.startMs);
    } finally {
      memory.floats[at + BEGUN]--;
    }
  }

  override startFrame(frame: number): void {
    const { callers } = this;
    const hook = watching.callers?.context?.hook;
    if (hook !== undefined) this.scopeId = hook.scopeId();
    else if (callers !== undefined && this.staysInContext === false) {
      this.staysInContext = this.ownsMicrotask;
      if (this.ownsMicrotask === false) this.outerContext = callers.current();
      callers.enter(this);
    }
    if (this.node !== 0) setNode(frame, this.node);
    super.startFrame(frame);
  }

  /** No record is half written at the end of a stretch, so an alarm may reset the figures there. */
  override readClock(): number {
    const nowMs = now();
    const { alarm } = watching;
    if (alarm === undefined || nowMs < alarm.atMs) return nowMs;
    alarm.ring();
    return now();
  }

  override close(): void {
    stack.frames[(this.frame + slots.FRAME_NODE) | 0] = stack.frames[(this.frame + slots.FRAME_GROUP) | 0] = 0;
    super.close();
    // Staying in the context would pass this call on to whatever its caller starts next.
    if (this.ownsMicrotask === false && this.scopeId < 0) this.callers?.enter(this.outerContext);
    this.outerContext = undefined;
  }

  override pause(value?: unknown, spot?: number): unknown {
    if (this.callers === undefined || this.frame === 0 || this.tally.kind === "generator")
      return super.pause(value, spot);
    // With no value, an iterator or a disposer runs next, and does so for this call.
    if (value === undefined && this.ownsMicrotask && !this.staysInContext) this.callers.enter(this);
    // `await` would call a thenable's `then`, which may start a query, after the call has paused.
    const awaited = this.staysInContext || this.tally.fn.isInOtherRealm ? value : adopt(value);
    super.pause(undefined, spot);
    this.ownsMicrotask = true;
    return awaited;
  }

  /** A loop may fail before it has awaited anything. Only the end of a turn shows that it has, in 0.2.0 by no argument. */
  override iterate(...given: Parameters<Call["iterate"]>): unknown {
    const [operand, spot, endsTurn = given.length === 0] = given;
    this.ownsMicrotask ||= endsTurn && this.tally.kind !== "generator";
    const { ownsMicrotask } = this;
    super.iterate(operand, spot);
    this.ownsMicrotask = ownsMicrotask;
    return operand;
  }

  /** It is inside another call at its node, whose total counts it. */
  isInnerInTree(): boolean {
    let caller = this.caller as ObservedCall | undefined;
    if (caller?.node === this.node && !caller.hasEnded) return true;
    if ((this.tally.kind === "plain" && !this.tally.hasReturnedPromise) || callsInProgress(this.node) < 2) return false;
    if (!watching.tree?.steps.get(this.node)?.isInCycle) return false;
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
      const isSynchronous = this.tally.kind === "plain" && !ending.overlaps;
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

  /** `fromMs` is when the runtime's work began, if that was before now. */
  notifyEnd(ending: Ending, fromMs?: number): void {
    if (this.observers.length > 0) notify(this.observers, (observer) => observer.end(this, ending), fromMs);
    // A function that schedules itself for ever would hold all its earlier calls through `parent`.
    const parent = this.depth > MOST_KEPT_PARENTS && this.caller?.hasEnded && this.object?.parent;
    if (parent) Reflect.deleteProperty(parent, "parent");
    // A timer or a promise that the call made may hold it for a long time.
    this.args = this.object = this.capturedPromise = undefined;
    this.observers = NO_OBSERVERS;
  }
}

const observe: Tally["observe"] = (tally, args) => new ObservedCall(tally).begin(args);

export function chooseAllPaths(): void {
  watching.observerOf ??= (fn) => (watching.callers || state.observers.some((o) => o.wants(fn)) ? observe : undefined);
  functions.forEach(choosePath);
}

export function addObserver(observer: Observer): void {
  state.observers = [...state.observers, observer];
  chooseAllPaths();
}

export function removeObserver(observer: Observer): void {
  state.observers = state.observers.filter((each) => each !== observer);
  chooseAllPaths();
}
