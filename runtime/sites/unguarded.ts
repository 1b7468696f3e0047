// Constructors whose `super()` has to stand outside the built code's `try`. If it throws, `exit` is never called, and the
// call is ended by `dropLost`: when a timed caller ends or pauses, or else in the next microtask.
import { queueMicrotask } from "../platform/host.ts";
import { shared } from "../platform/shared.ts";
import { dropLost } from "../record/endings.ts";
import type { Maker, Site } from "./site.ts";

const unexited = shared("unguarded", { calls: 0, willSweep: false });

function sweep(): void {
  if (unexited.calls > 0) dropLost(0);
  unexited.calls = 0;
  unexited.willSweep = false;
}

function guard(site: Site): Site {
  return {
    enter(args) {
      if (!unexited.willSweep) queueMicrotask(sweep);
      unexited.willSweep = true;
      const token = site.enter(args);
      if (token !== 0) unexited.calls++;
      return token;
    },
    exit(token, ok, value) {
      unexited.calls--;
      return site.exit?.(token, ok, value);
    },
  };
}

export function unguarded({ make }: Maker): Maker {
  return { kind: "unguarded", make: (fn, by) => guard(make(fn, by)) };
}
