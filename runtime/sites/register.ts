import { type Attachment, attach, attached, choosePath } from "../calls/attach.ts";
import { addFunction, recording, type TimedFunction } from "../calls/functions.ts";
import { offTheClock } from "../calls/stack.ts";
import { RELEASE } from "../model/release.ts";
import type { Descriptor } from "../model/types.ts";
import { isOfOurRealm } from "../platform/promises.ts";
import { shared } from "../platform/shared.ts";
import { warn } from "../platform/warn.ts";
import { RowSite } from "./row-site.ts";
import type { MakeSite, Option, Site } from "./site.ts";

/** By descriptor, as JSON. */
const sites = shared("sites", new Map<string, { fn: TimedFunction; site: Site }>());

const resetsSites = shared<Attachment>("reset-sites", {
  reset() {
    for (const { site } of sites.values()) site.reset?.();
  },
});

function addSite(key: string, descriptor: Descriptor, options: Option[]): { fn: TimedFunction; site: Site } {
  const fn = addFunction(descriptor);
  const make = options.reduce<MakeSite>(
    (inner, option) => option(inner as never),
    (of, by) => new RowSite(of, by),
  );
  const added = { fn, site: make(fn, null) };
  sites.set(key, added);
  attach(resetsSites);
  fn.rows.forEach(choosePath);
  return added;
}

/**
 * Called by built code on a function's first call, with the options innermost first. A module that is loaded again goes
 * on with the same rows. With `null` the function runs untimed.
 *
 * Code from any release comes here first, and only passes the other exports on. So this can refuse it, whatever else
 * has changed.
 */
export function site(descriptor: Descriptor, ...options: Option[]): Site | null {
  if (recording.isFinal) return null;
  if (descriptor?.timedSite !== RELEASE) {
    const file = [descriptor, ...options].map((each) => (each as Descriptor)?.file).find(Boolean);
    warn(`${file} was built by another release, and runs untimed. Rebuild it with ts-timed ${RELEASE}.`, "rebuild");
    return null;
  }
  return offTheClock(() => {
    for (const register of attached("register")) register(descriptor, site);
    const key = JSON.stringify(descriptor);
    const known = sites.get(key) ?? addSite(key, descriptor, options);
    if (!isOfOurRealm(descriptor)) known.fn.isInOtherRealm = true;
    return known.site;
  });
}
