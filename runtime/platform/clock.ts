import { isNodeBuild, realPerformance } from "./host.ts";
import { shared } from "./shared.ts";

const timeline = realPerformance();
const source = timeline?.now ? timeline : Date;

/**
 * Node's `performance.now` checks its `this` and then calls the getter of `nodeTiming.duration`. The check is a fifth of
 * the cost, and keeps V8 from inlining our code. A `now` that the program has put there is left to stand.
 */
function uncheckedNow(): (() => number) | undefined {
  const { nodeTiming } = source as Partial<typeof performance>;
  const read = nodeTiming && Object.getOwnPropertyDescriptor(nodeTiming, "duration")?.get;
  if (read?.name !== "now" || Object.hasOwn(source, "now")) return undefined;
  const [before, between, after] = [source.now(), read(), source.now()];
  return before <= between && between <= after ? read : undefined;
}

/** Milliseconds on the real clock. It is bound at load, so fake timers do not affect it. */
export const now: () => number = shared("now", (isNodeBuild && uncheckedNow()) || source.now.bind(source));

const BATCHES = 9;
const READS = 200;

const cost = shared<{ readMs?: number }>("clock-cost", {});

function measureClockRead(): number {
  let leastMs = Infinity;
  for (let batch = 0; batch < BATCHES; batch++) {
    const startMs = now();
    for (let read = 1; read < READS; read++) now();
    leastMs = Math.min(leastMs, now() - startMs);
  }
  return leastMs / READS;
}

/** What one clock read takes, which is also what a timed call reads too high by. The first call takes about 0.1 ms. */
export function clockReadMs(): number {
  cost.readMs ??= measureClockRead();
  return cost.readMs;
}
