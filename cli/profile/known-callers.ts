// Who is known to have called each function itself, with no other timed function between them.
import { placeKey } from "../../runtime/model/tree.ts";
import type { TreeNode } from "../../runtime/model/types.ts";
import type { HotFunction } from "../../runtime/record/counted-calls.ts";
import { keyOfEnd, linksOf, NO_CALLER } from "./links.ts";
import type { SampledTimes } from "./sampled-times.ts";

/** The functions that have stood down, by `placeKey`. */
export type Hot = Map<string, HotFunction>;

/** For each `placeKey`, those of its callers. */
export type KnownCallers = Map<string, Set<string>>;

/** A caller that the sampler has seen for less time may be a mistake of V8's. */
const LEAST_SEEN_MS = 20;

/**
 * A timed call knows its caller. A sample may not: V8 misses the caller of a function that has not yet set up its frame,
 * and cuts off the outer end of a deep stack. So the sampler's word counts only where no missed caller would explain it.
 */
export function knownCallers(tree: TreeNode[], hot: Hot, times: SampledTimes): KnownCallers {
  const known: KnownCallers = new Map();
  const add = (callee: string, caller: string): unknown =>
    known.set(callee, (known.get(callee) ?? new Set()).add(caller));
  // A hot function's node with no call only says whom that function has called.
  for (const { caller, callee, calls } of linksOf(tree))
    if (calls || !hot.has(placeKey(callee))) add(placeKey(callee), keyOfEnd(caller));
  for (const [key, { callers }] of hot) for (const caller of callers) add(key, keyOfEnd(caller));
  const callersOf = (key: string): string[] => [...(known.get(key) ?? []), ...(times.get(key)?.callerMs.keys() ?? [])];
  for (const [callee, { callerMs }] of times) {
    for (const [caller, ms] of callerMs) {
      if (caller === NO_CALLER || ms < LEAST_SEEN_MS || known.get(callee)?.has(caller)) continue;
      const isExplained = callersOf(callee).some(
        (each) => each !== caller && each !== callee && callersOf(each).includes(caller),
      );
      if (!isExplained) add(callee, caller);
    }
  }
  return known;
}
