// The calls between functions, over all the paths of a caller tree.
import { sumOf } from "../../runtime/model/figures.ts";
import { groupRows } from "../../runtime/model/group.ts";
import { ancestorOf, placeKey } from "../../runtime/model/tree.ts";
import type { TreeNode } from "../../runtime/model/types.ts";

export interface Link {
  /** Absent for calls that no timed function made. */
  caller?: TreeNode;
  callee: TreeNode;
  calls: number;
  /** Those of `calls` whose time is not in `totalMs`, since an outer call of the callee holds it. */
  recursiveCalls: number;
  totalMs: number;
  sampled: boolean;
  /** Its calls are an estimate. */
  stoodDown: boolean;
}

function linkTo(
  callee: TreeNode,
  caller: TreeNode | undefined,
  figures: Pick<Link, "calls" | "recursiveCalls" | "totalMs">,
): Link {
  return { caller, callee, ...figures, sampled: callee.sampled === true, stoodDown: callee.stoodDown === true };
}

/** One for each node and one for each recursion. */
export function linksOf(nodes: TreeNode[]): Link[] {
  const outerCalls = nodes.map((node) => node.calls);
  const recursive = nodes.flatMap((caller, index) =>
    (caller.recursions ?? []).map(({ up, calls }) => {
      const called = Number(ancestorOf(nodes, index, up));
      outerCalls[called] = Math.max(0, outerCalls[called] - calls);
      return linkTo(nodes[called], caller, { calls, recursiveCalls: calls, totalMs: 0 });
    }),
  );
  const outer = nodes.map((node, index) =>
    linkTo(node, nodes[node.parent ?? -1], { calls: outerCalls[index], recursiveCalls: 0, totalMs: node.totalMs }),
  );
  return [...outer, ...recursive];
}

export function keyOfEnd(end: TreeNode | undefined): string {
  return end ? placeKey(end) : "";
}

/** Adds up the links that have the same function at that end. The costliest is first. */
export function byFunction(links: Link[], end: "caller" | "callee"): Link[] {
  return groupRows(links, (link) => keyOfEnd(link[end]))
    .map((group) => ({
      ...group[0],
      calls: sumOf(group, (link) => link.calls),
      recursiveCalls: sumOf(group, (link) => link.recursiveCalls),
      totalMs: sumOf(group, (link) => link.totalMs),
      sampled: group.some((link) => link.sampled),
      stoodDown: group.some((link) => link.stoodDown),
    }))
    .sort((a, b) => b.totalMs - a.totalMs || b.calls - a.calls);
}
