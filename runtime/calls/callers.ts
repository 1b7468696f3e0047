// Ties each call to its caller: the innermost timed call that led to it and is still in progress.
import type { AsyncContext } from "../platform/host.browser.ts";
import { createAsyncContext } from "../platform/host.ts";
import { adopt } from "../platform/promises.ts";
import { shared } from "../platform/shared.ts";
import { functions, type Tally } from "../record/functions.ts";
import { inProgress } from "../record/stretches.ts";
import { type CallerLink, choosePath, type Observed, type Paths, watching } from "./observe.ts";

const callers: {
  /** The call whose code is running. */
  innermost: Link | undefined;
  /** Leads from untimed async code back to a call. Only calls that pause enter it: no other can still be in progress. */
  context: AsyncContext<Link> | undefined;
  followers: number;
} = shared("callers", { innermost: undefined, context: undefined, followers: 0 });

class Link implements CallerLink {
  caller: Link | undefined;
  observed: Observed | undefined = undefined;
  readonly pauses: boolean;
  readonly paths: Paths | undefined = watching.paths;
  pathAt = 0;
  hasEnded = false;
  isRunning = false;
  /** Each stretch of an async function but the first has a microtask to itself, so it need not leave the context. */
  ownsMicrotask = false;
  /** It has entered the context in such a stretch, and its later stretches inherit that. */
  staysInContext = false;
  /** What `innermost`, the context and the tree held when it last resumed. */
  outer: Link | undefined = undefined;
  outerStore: Link | undefined = undefined;
  outerPathAt = 0;

  constructor(pauses: boolean, caller: Link | undefined) {
    this.caller = caller;
    this.pauses = pauses;
  }

  resume(): void {
    if (!this.isRunning) this.run(this.pauses && !this.ownsMicrotask ? callers.context?.getStore() : undefined);
  }

  /** `store` is what the context holds, if this stretch is to go back to that. Each read of it costs 45 ns. */
  run(store: Link | undefined): void {
    this.isRunning = true;
    this.outer = callers.innermost;
    callers.innermost = this;
    if (this.paths !== undefined) {
      this.outerPathAt = this.paths.at;
      this.paths.at = this.pathAt;
    }
    if (!this.pauses || this.staysInContext) return;
    this.staysInContext = this.ownsMicrotask;
    this.outerStore = store;
    callers.context?.enterWith(this);
  }

  pause(): void {
    if (!this.isRunning) return;
    this.isRunning = false;
    callers.innermost = this.outer;
    if (this.paths !== undefined) this.paths.at = this.outerPathAt;
    // Staying in the context would pass this call on to whatever its caller starts next.
    if (this.pauses && !this.ownsMicrotask) callers.context?.enterWith(this.outerStore);
    this.outer = this.outerStore = undefined;
  }

  suspend(value: unknown): unknown {
    // `await` would call a thenable's `then`, which may start a query, in the context that `pause` goes back to.
    const awaited = this.ownsMicrotask ? value : adopt(value);
    this.pause();
    this.ownsMicrotask = true;
    return awaited;
  }

  end(ok: boolean, isTimed: boolean): void {
    this.pause();
    this.hasEnded = true;
    this.observed = undefined;
    // Skipping ended callers keeps a function that schedules itself for ever from holding all its earlier calls.
    this.caller = inProgress(this.caller);
    this.paths?.count(this.pathAt, ok);
    if (isTimed) this.paths?.addTimes(this);
  }
}

function linkCall(tally: Tally, pauses: boolean, reader?: CallerLink): Link {
  const running = (reader as Link | undefined) ?? callers.innermost;
  const store = pauses || !running ? callers.context?.getStore() : undefined;
  const link = new Link(pauses, inProgress(running ?? store));
  const { paths, caller } = link;
  if (paths !== undefined) link.pathAt = paths.begin(tally, (!reader && paths.at) || (caller?.pathAt ?? 0));
  link.run(store);
  return link;
}

function countFollowers(change: number): void {
  callers.followers += change;
  const isOn = callers.followers > 0;
  if (!isOn) callers.context?.disable?.();
  callers.context = isOn ? (callers.context ?? createAsyncContext()) : undefined;
  watching.linkCall = isOn ? linkCall : undefined;
  functions.forEach(choosePath);
}

/** Returns the function that stops following. */
export function followCallers(): () => void {
  countFollowers(1);
  return () => countFollowers(-1);
}
