import type { Estimate } from "../model/facts.ts";
import { addRecursion } from "../model/recursions.ts";
import { withUnfollowed } from "../model/tree.ts";
import type { Row, TreeNode } from "../model/types.ts";
import { CALLS, ERRORS, PAUSES, UNMARKED_PAUSES } from "./figures.ts";
import type { Estimates, Recorded } from "./read.ts";
import { readTimes } from "./read-rows.ts";

/** A node is left out if no call has ended in it or below it. */
export function readTree(recorded: Recorded, estimates: Estimates, rows: Row[]): TreeNode[] {
  const { floats, owners } = recorded;
  const needed = new Set<number | undefined>();
  for (const [at, { parentAt }] of [...owners].reverse()) {
    if (parentAt !== undefined && (floats[at + CALLS] > 0 || needed.has(at))) needed.add(at).add(parentAt);
  }
  const shown = [...owners].filter(([at, { up }]) => needed.has(at) && up === undefined);
  const indexOf = new Map<number | undefined, number>(shown.map(([at], index) => [at, index]));
  const nodes = shown.map(([at, { place, parentAt }]): TreeNode => {
    const times: Estimate = estimates.get(at) ?? readTimes(at, recorded);
    const ifKnown = (ms: number): number | null => (floats[at + PAUSES] === UNMARKED_PAUSES ? null : ms);
    const calls = floats[at + CALLS];
    return {
      ...{ parent: indexOf.get(parentAt) ?? null, ...place, calls, errors: Math.min(calls, floats[at + ERRORS]) },
      ...{ totalMs: times.totalMs, busyMs: ifKnown(times.busyMs), selfBusyMs: ifKnown(times.selfMs) },
      ...(times.isSampled && { sampled: true }),
      ...(times.hasSampledCallee && { sampledCallee: true }),
    };
  });
  for (const [at, { parentAt, up }] of owners) {
    const caller = up !== undefined && needed.has(at) && nodes[indexOf.get(parentAt) ?? -1];
    if (caller) addRecursion(caller, { up, calls: floats[at + CALLS] });
  }
  return withUnfollowed(nodes, rows);
}
