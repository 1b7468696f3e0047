// Keeps the time in which we compile and instrument a file out of the rows of the calls that load the file.
import { now } from "../platform/clock.ts";
import { inProgress, runningCall } from "./call.ts";
import { discountPause } from "./call-lines.ts";
import { observation } from "./observed-call.ts";
import { clocks, OFF_THE_CLOCK, offTheClock, stack } from "./stack.ts";

/**
 * Takes time off the calls that are loading a file. `offTheClock` does that only for their stretches, and not for their
 * pauses. After an `await import()`, the loading call is known only if callers are being followed.
 */
export function discountLoading(ms: number): void {
  const loading = inProgress(runningCall() ?? observation.callers?.current());
  for (let call = loading; call; call = inProgress(call.caller)) {
    call.loadMs += ms;
    discountPause(call, ms);
  }
}

export function offTheClockMs(): number {
  return clocks[OFF_THE_CLOCK];
}

export function asOwnWork<T>(work: () => T): T {
  if (stack.isOffTheClock) return work();
  const startMs = now();
  try {
    return offTheClock(work, startMs);
  } finally {
    discountLoading(now() - startMs);
  }
}
