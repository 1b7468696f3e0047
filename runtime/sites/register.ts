import { chooseObservers, offTheClock } from "../observe.ts";
import { registry, type TimedFunction } from "../registry.ts";
import type { Descriptor } from "../types.ts";
import type { MakeSite, Site } from "./site.ts";

/**
 * Called by built code on a function's first call. A module that is loaded again goes on with the same rows.
 * `TIMED=off` holds for good, so then there is no site, and built code calls nothing more.
 */
export function site(make: MakeSite, descriptor: Descriptor): Site | null {
  if (registry.off && registry.outputIsFixed) return null;
  return offTheClock(() => {
    const key = JSON.stringify(descriptor);
    const known = registry.sites.get(key);
    if (known) return known;
    const fn: TimedFunction = {
      started: 0,
      observers: undefined,
      descriptor,
      labels: Object.freeze(Object.fromEntries(descriptor.labels ?? [])),
      carried: 0,
      tallies: [],
      printed: 0,
    };
    const made = make(fn, null);
    chooseObservers(fn);
    registry.functions.push(fn);
    registry.sites.set(key, made);
    return made;
  });
}
