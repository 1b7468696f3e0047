// For a constructor whose `super()` has to stand before the built code's `try`. If `super()` throws, `exit` is never
// called. `dropLost` then ends the call: when a timed caller ends or pauses, or else in the next microtask.
import { dropLost } from "../calls/frame-call.ts";
import { queueMicrotask } from "../platform/host.ts";
import { shared } from "../platform/shared.ts";
import type { MakeSite } from "./site.ts";

const open = shared("open-constructors", { calls: 0, willSweep: false });

function sweep(): void {
  if (open.calls > 0) dropLost(0);
  open.calls = 0;
  open.willSweep = false;
}

export function bareSuper(make: MakeSite): MakeSite {
  return (fn, by) => {
    const site = make(fn, by);
    return {
      enter(args) {
        if (!open.willSweep) queueMicrotask(sweep);
        open.willSweep = true;
        const token = site.enter(args);
        if (token !== 0) open.calls++;
        return token;
      },
      exit(token, ok, value) {
        open.calls--;
        return site.exit?.(token, ok, value);
      },
      reset: () => site.reset?.(),
    };
  };
}
