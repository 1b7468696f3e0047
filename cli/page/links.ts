// The calls between functions, over all the paths of a caller tree.
import { sumOf } from "../../runtime/model/figures.ts";
import { groupsOf } from "../../runtime/model/group.ts";
import { ancestorOf } from "../../runtime/model/recursions.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { TreeNode } from "../../runtime/model/types.ts";

export interface Link {
  /** Absent for calls that no timed function made. */
  caller?: TreeNode;
  callee: TreeNode;
  calls: number;
  /** Those of `calls` whose time is not in `totalMs`, since an outer call of the callee holds it. */
  recursiveCalls: number;
  totalMs: number;
}

/** One for each node and one for each recursion. */
export function linksOf(nodes: TreeNode[]): Link[] {
  const outerCalls = nodes.map((node) => node.calls);
  const recursive = nodes.flatMap((caller, index) =>
    (caller.recursions ?? []).map(({ up, calls }) => {
      const called = Number(ancestorOf(nodes, index, up));
      outerCalls[called] = Math.max(0, outerCalls[called] - calls);
      return { caller, callee: nodes[called], calls, recursiveCalls: calls, totalMs: 0 };
    }),
  );
  const outer = nodes.map((callee, index) => {
    const { parent, totalMs } = callee;
    return { caller: nodes[parent ?? -1], callee, calls: outerCalls[index], recursiveCalls: 0, totalMs };
  });
  return [...outer, ...recursive];
}

export function keyOfEnd(end: TreeNode | undefined): string {
  return end ? placeKey(end) : "";
}

/** Adds up the links that have the same function at that end. The costliest is first. */
export function byFunction(links: Link[], end: "caller" | "callee"): Link[] {
  const addUp = (group: Link[]): Link => {
    const sum = (field: "calls" | "recursiveCalls" | "totalMs"): number => sumOf(group, (link) => link[field]);
    const markOf = (mark: "sampled" | "stoodDown") => group.some((link) => link.callee[mark]) || undefined;
    const callee = { ...group[0].callee, sampled: markOf("sampled"), stoodDown: markOf("stoodDown") };
    return { ...group[0], callee, calls: sum("calls"), recursiveCalls: sum("recursiveCalls"), totalMs: sum("totalMs") };
  };
  const groups = groupsOf(links, (link) => keyOfEnd(link[end]));
  return groups.map(addUp).sort((a, b) => b.totalMs - a.totalMs || b.calls - a.calls);
}
