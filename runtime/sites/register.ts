import { choosePath, watching } from "../calls/watching.ts";
import type { Descriptor } from "../model/types.ts";
import { isNodeBuild } from "../platform/host.ts";
import { shared } from "../platform/shared.ts";
import { addFunction, recording } from "../record/functions.ts";
import { offTheClock } from "../record/stack.ts";
import type { Maker, Site } from "./site.ts";

const sites = shared("sites", new Map<string, Site>());

/**
 * Called by built code on a function's first call. A module that is loaded again goes on with the same rows.
 * Under `TIMED=off` there is no site, and built code calls nothing more.
 */
export function site(maker: Maker, descriptor: Descriptor): Site | null {
  if (isNodeBuild && recording.isFinal) return null;
  return offTheClock(() => {
    if (isNodeBuild) watching.locate?.(descriptor, site);
    const key = maker.kind + JSON.stringify(descriptor);
    if (!sites.has(key)) {
      const fn = addFunction(descriptor);
      sites.set(key, maker.make(fn, null));
      choosePath(fn);
    }
    return sites.get(key) as Site;
  });
}
