// Marks the async work that a sink has begun, so that timed calls in that work do not reach the sink again.
import type { AsyncContext } from "../platform/context.browser.ts";
import { createAsyncContext } from "../platform/context.ts";
import { shared } from "../platform/shared.ts";

/** Before Node 24 the context slows every promise. After this many hooks with no async work, few are run in it. */
const CHECKED_RUNS = 100;
/** A prime, so that the checks do not always fall on the same one of `start` and `end`. */
const SPOT_CHECK_GAP = 997;

const state = shared<{
  context?: AsyncContext<object>;
  isInHook?: boolean;
  /** Each promise, timer and request of a sink holds the store. Once the store is collected, no such work is left. */
  store?: WeakRef<object>;
  whenCollected?: FinalizationRegistry<void>;
}>("sink-context", {});

/** Whether the running code is a sink's hook, or async work that a hook began. */
export function isSinkWork(): boolean {
  return state.context?.getStore() !== undefined;
}

export function isInHook(): boolean {
  return state.isInHook === true;
}

export function asHook(hook: () => void): void {
  const outer = state.isInHook;
  state.isInHook = true;
  try {
    hook();
  } finally {
    state.isInHook = outer;
  }
}

function stopIfIdle(): void {
  if (state.whenCollected && !state.store?.deref()) state.context?.hook?.disable();
}

function setUp(): void {
  const context = createAsyncContext<object>();
  state.context = context;
  const canStop = context?.hook && typeof WeakRef === "function" && typeof FinalizationRegistry === "function";
  if (canStop) state.whenCollected = new FinalizationRegistry(stopIfIdle);
}

/** Gives the function that runs one sink's hooks in the context. A hook that is passed to it must not throw. */
export function createHookRunner(): (hook: () => void) => void {
  if (!state.context) setUp();
  const { context, whenCollected } = state;
  if (!context) return (hook) => hook();
  if (!whenCollected) return (hook) => context.run(state, hook);
  let quietRuns = 0;
  return (hook) => {
    if (++quietRuns > CHECKED_RUNS && quietRuns % SPOT_CHECK_GAP !== 0) return hook();
    const held = state.store?.deref();
    const store = held ?? {};
    const resourcesBefore = context.hook?.resources();
    context.run(store, hook);
    if (context.hook?.resources() === resourcesBefore) return stopIfIdle();
    quietRuns = 0;
    if (held) return;
    state.store = new WeakRef(store);
    whenCollected.register(store);
  };
}

/** Called when the last sink has been removed. */
export function stopSinkContext(): void {
  state.store = undefined;
  stopIfIdle();
}
