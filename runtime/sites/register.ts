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

/** The site of each function, by its descriptor as JSON. */
const sites = shared("sites", new Map<string, { fn: TimedFunction; site: Site }>());

const resetsSites = shared<Attachment>("reset-sites", {
  reset() {
    for (const { site } of sites.values()) site.reset?.();
  },
});

const makeRowSite: MakeSite = (fn, by) => {
  const row = new RowSite(fn, by);
  choosePath(row);
  return row;
};

function addSite(key: string, descriptor: Descriptor, options: Option[]): { fn: TimedFunction; site: Site } {
  const fn = addFunction(descriptor);
  const make = options.reduce((inner, option) => option(inner as never), makeRowSite);
  const added = { fn, site: make(fn, null) };
  sites.set(key, added);
  attach(resetsSites);
  return added;
}

/**
 * Called by built code on a function's first call, with the options innermost first. A module that is loaded again goes
 * on with the same rows. With `null` the function runs untimed.
 *
 * Code that any release has built calls this function, with its descriptor among the arguments. So this is the one
 * place that refuses code from another release.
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
