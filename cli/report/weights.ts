// Flame graphs and profiles draw a caller as the sum of its own weight and its callees'. The tree's times do not add
// up so: callees may overlap, and in a recursion one callee's total holds another's.
import { foldUp } from "../../runtime/model/tree.ts";
import type { TreeNode } from "../../runtime/model/types.ts";

/** Less than this is rounding, or the clock's own cost. */
const TOLERANCE = 1.02;

export interface Weights {
  own: number[];
  /** With all that is under the node. */
  summed: number[];
}

function weightsFrom(nodes: TreeNode[], own: number[]): Weights {
  return { own, summed: foldUp(nodes, own, (a, b) => a + b) };
}

export function busyWeights(nodes: TreeNode[]): Weights {
  const own = nodes.map((node) => node.selfBusyMs ?? 0);
  return weightsFrom(nodes, own);
}

/** A node's own weight is its work, and the part of its wait that its callees' waits do not explain. */
export function wallWeights(nodes: TreeNode[]): Weights {
  const callees = nodes.map(() => ({ totalMs: 0, waitMs: 0 }));
  for (const { parent, totalMs, busyMs } of nodes) {
    if (parent === null) continue;
    callees[parent].totalMs += totalMs;
    callees[parent].waitMs += totalMs - (busyMs ?? 0);
  }
  const own = nodes.map(({ totalMs, busyMs, selfBusyMs }, index) =>
    busyMs === null || selfBusyMs === null
      ? Math.max(0, totalMs - callees[index].totalMs)
      : selfBusyMs + Math.max(0, totalMs - busyMs - callees[index].waitMs),
  );
  return weightsFrom(nodes, own);
}

/** Its callees overlap or outlast it, so that it weighs more than it took. */
export function isWidened({ totalMs }: TreeNode, summedMs: number): boolean {
  return summedMs > totalMs * TOLERANCE;
}

/** Part of its time went to a function further up its path, and weighs on that one. */
export function isNarrowed({ totalMs }: TreeNode, summedMs: number): boolean {
  return summedMs * TOLERANCE < totalMs;
}
