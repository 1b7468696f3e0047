import { realPerformance, uncheckedNow } from "./host.ts";
import { shared } from "./shared.ts";

const timeline = realPerformance();
const source = timeline?.now ? timeline : Date;

/** Milliseconds on the real clock. The function is bound at load, so fake timers do not affect it. */
export const now: () => number = shared("now", uncheckedNow(timeline) ?? source.now.bind(source));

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
