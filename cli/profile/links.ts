// The calls between functions, over all the paths of a caller tree.
import { joinKnown, sumOf } from "../../runtime/model/figures.ts";
import { groupsOf } from "../../runtime/model/group.ts";
import { ancestorOf } from "../../runtime/model/recursions.ts";
import { countOf, placeKey } from "../../runtime/model/tree.ts";
import type { Place, TreeNode } from "../../runtime/model/types.ts";

export interface Link {
  /** Absent for calls that no timed function made. */
  caller?: TreeNode;
  callee: TreeNode;
  /** Exact, or `null` if the callee has stood down. */
  calls: number | null;
  /** The time of a recursive call is not in `totalMs`, since an outer call of the callee holds it. */
  hasRecursive: boolean;
  hasOuter: boolean;
  totalMs: number;
}

/** One for each node and one for each recursion. */
export function linksOf(nodes: TreeNode[]): Link[] {
  const outerCalls = nodes.map((node) => countOf(node));
  const recursive = nodes.flatMap((caller, index) =>
    (caller.recursions ?? []).map(({ up, calls }) => {
      const called = Number(ancestorOf(nodes, index, up));
      outerCalls[called] = joinKnown(outerCalls[called], calls, (all, some) => Math.max(0, all - some));
      const known = outerCalls[called] === null ? null : calls;
      return { caller, callee: nodes[called], calls: known, hasRecursive: true, hasOuter: false, totalMs: 0 };
    }),
  );
  const outer = nodes.map((callee, index) => {
    const { parent, totalMs } = callee;
    const calls = outerCalls[index];
    return { caller: nodes[parent ?? -1], callee, calls, hasRecursive: false, hasOuter: calls !== 0, totalMs };
  });
  return [...outer, ...recursive];
}

/** In the place of a `placeKey`, for a call that no timed function has made. */
export const NO_CALLER = "";

export function keyOfEnd(end: Place | undefined): string {
  return end ? placeKey(end) : NO_CALLER;
}

/** Adds up the links that have the same function at that end. The costliest is first. */
export function byFunction(links: Link[], end: "caller" | "callee"): Link[] {
  const addUp = (group: Link[]): Link => {
    const has = (mark: "hasRecursive" | "hasOuter"): boolean => group.some((link) => link[mark]);
    return {
      ...group[0],
      callee: { ...group[0].callee, sampled: group.some((link) => link.callee.sampled) || undefined },
      calls: group.reduce((sum: number | null, link) => joinKnown(sum, link.calls), 0),
      ...{
        hasRecursive: has("hasRecursive"),
        hasOuter: has("hasOuter"),
        totalMs: sumOf(group, (link) => link.totalMs),
      },
    };
  };
  const groups = groupsOf(links, (link) => keyOfEnd(link[end]));
  return groups.map(addUp).sort((a, b) => b.totalMs - a.totalMs || Number(b.calls) - Number(a.calls));
}
