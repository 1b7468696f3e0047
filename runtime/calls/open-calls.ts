// For `timed run --after`. A call that is in progress when the figures are forgotten loses its earlier time too.
import { addObserver } from "./observe.ts";
import type { ObservedCall } from "./observed-call.ts";
import { restartFrames } from "./stack.ts";

/** Gives the function that has each call in progress begin at the clock reading `sinceMs`. Call that once. */
export function watchOpenCalls(): (sinceMs: number) => void {
  const open = new Set<ObservedCall>();
  const stop = addObserver({ wants: () => true, start: (call) => open.add(call), end: (call) => open.delete(call) });
  return (sinceMs) => {
    stop();
    restartFrames(sinceMs);
    for (const call of open) {
      call.startMs = sinceMs;
      call.loadMs = call.selfMs = call.busyMs = call.nestedMs = call.longestStretchMs = 0;
    }
  };
}
