import { choosePath, watching } from "../calls/watching.ts";
import type { Descriptor } from "../model/types.ts";
import { isNodeBuild } from "../platform/host.ts";
import { isOfOurRealm } from "../platform/promises.ts";
import { shared } from "../platform/shared.ts";
import { addFunction, recording, type TimedFunction } from "../record/functions.ts";
import { offTheClock } from "../record/stack.ts";
import type { Maker, Site } from "./site.ts";

const sites = shared("sites", new Map<string, { fn: TimedFunction; site: Site }>());

/**
 * Called by built code on a function's first call. A module that is loaded again goes on with the same rows.
 * Under `TIMED=off` there is no site, and built code calls nothing more.
 */
export function site(maker: Maker, descriptor: Descriptor): Site | null {
  if (isNodeBuild && recording.isFinal) return null;
  return offTheClock(() => {
    if (isNodeBuild) watching.locate?.(descriptor, site);
    const key = maker.kind + JSON.stringify(descriptor);
    let known = sites.get(key);
    if (!known) {
      const fn = addFunction(descriptor);
      known = { fn, site: maker.make(fn, null) };
      sites.set(key, known);
      choosePath(fn);
    }
    if (isNodeBuild && !isOfOurRealm(descriptor)) known.fn.isInOtherRealm = true;
    return known.site;
  });
}
