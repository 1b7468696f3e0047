// Tells async work that a sink began from the program's own, so that its timed calls do not reach the sink again.
import type { AsyncContext } from "../platform/context.browser.ts";
import { createAsyncContext } from "../platform/context.ts";
import { shared } from "../platform/shared.ts";

/** Before Node 24 a live context slows every promise, so a sink that begins no async work is only spot-checked. */
const CHECKED_RUNS = 100;
/** A prime, so that the checks do not always fall on the same one of `start` and `end`. */
const SPOT_CHECK_GAP = 997;

const state = shared<{
  context?: AsyncContext<object>;
  /** Each promise, timer and request of a sink holds the store. So when it has been collected, none is left. */
  store?: WeakRef<object>;
  whenCollected?: FinalizationRegistry<void>;
}>("sink-context", {});

/** Whether the running code is a sink's hook, or async work that a hook began. */
export function isSinkWork(): boolean {
  return state.context?.getStore() !== undefined;
}

function releaseIfIdle(): void {
  if (state.whenCollected && !state.store?.deref()) state.context?.hook?.disable();
}

function setUp(): void {
  const context = createAsyncContext<object>();
  state.context = context;
  const canRelease = context?.hook && typeof WeakRef === "function" && typeof FinalizationRegistry === "function";
  if (canRelease) state.whenCollected = new FinalizationRegistry(releaseIfIdle);
}

/** Gives the function that runs one sink's hooks. They must not throw. */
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
    if (context.hook?.resources() === resourcesBefore) return releaseIfIdle();
    quietRuns = 0;
    if (held) return;
    state.store = new WeakRef(store);
    whenCollected.register(store);
  };
}

/** For when the last sink has gone. */
export function releaseSinkContext(): void {
  state.store = undefined;
  releaseIfIdle();
}
