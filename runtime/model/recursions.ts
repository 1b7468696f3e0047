import { joinKnown } from "./figures.ts";
import type { Recursion, TreeNode } from "./types.ts";

/** Gives the node a new list, since its old one may be shared with a copy of the node. */
export function addRecursion(node: TreeNode, { up, calls }: Recursion): void {
  const known = node.recursions ?? [];
  const { calls: earlier = 0 } = known.find((each) => each.up === up) ?? {};
  const added = { up, calls: joinKnown(calls, earlier) };
  node.recursions = [...known.filter((each) => each.up !== up), added].sort((a, b) => a.up - b.up);
}

/** The index of the node that stands `up` levels above one, or `null` if its path is shorter. */
export function ancestorOf(nodes: TreeNode[], index: number, up: number): number | null {
  let at: number | null = index;
  for (let level = 0; level < up && at !== null; level++) at = nodes[at].parent;
  return at;
}

/** How many levels a node stands below one on its path. */
export function levelsBelow(nodes: TreeNode[], index: number, ancestor: number): number {
  let levels = 0;
  for (let at: number | null = index; at !== ancestor && at !== null; at = nodes[at].parent) levels++;
  return levels;
}
