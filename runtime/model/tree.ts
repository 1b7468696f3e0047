// The caller tree is a flat list with each parent before its children, so one loop walks it, however deep it is.
import { isUnfollowed, joinKnown } from "./figures.ts";
import { addRecursion } from "./recursions.ts";
import { PathSum } from "./sum.ts";
import type { Place, Row, TreeNode } from "./types.ts";

/** The node that takes the calls of new paths, once the tree has all the nodes that it may. */
export const OTHER: Place = { name: "(other)", file: "", line: 0 };

export function isOther({ name, file, line, kind }: Place): boolean {
  return name === OTHER.name && file === OTHER.file && line === OTHER.line && !kind;
}

/** In a minified file, only the source tells two frames apart. */
export function placeKey({ file, name, line, ordinal, source, kind }: Place): string {
  return `\0${kind ?? file}\0${name}\0${line}\0${ordinal}\0${source?.file}\0${source?.line}`;
}

/** Without the other fields of a row, a frame or a descriptor. */
export function placeOf({ name, file, line, ordinal, context, source }: Omit<Place, "kind">): Place {
  return { name, file, line, ...(ordinal && { ordinal }), ...(context && { context }), ...(source && { source }) };
}

/** Sets `unfollowed` in the nodes of each function that has an unfollowed row. */
export function withUnfollowed(nodes: TreeNode[], rows: Row[]): TreeNode[] {
  const keys = new Set(rows.filter(isUnfollowed).map(placeKey));
  return nodes.map((node) => (keys.size > 0 && keys.has(placeKey(node)) ? { ...node, unfollowed: true } : node));
}

function combineNodes(known: TreeNode, added: TreeNode): TreeNode {
  // A flag is `true` or absent, so spreading both nodes keeps each flag that either has.
  const node = {
    ...added,
    ...known,
    calls: joinKnown(known.calls, added.calls),
    errors: joinKnown(known.errors, added.errors),
    totalMs: known.totalMs + added.totalMs,
    busyMs: joinKnown(known.busyMs, added.busyMs),
    selfBusyMs: joinKnown(known.selfBusyMs, added.selfBusyMs),
  };
  if (known.recursions) for (const recursion of added.recursions ?? []) addRecursion(node, recursion);
  return node;
}

export function treeSum(): PathSum<TreeNode> {
  return new PathSum<TreeNode>(placeKey, combineNodes);
}

/** For each node, its own value combined with the results of its children. */
export function foldUp(
  nodes: Pick<TreeNode, "parent">[],
  own: number[],
  combine: (a: number, b: number) => number,
): number[] {
  const results = [...own];
  for (let index = nodes.length - 1; index >= 0; index--) {
    const { parent } = nodes[index];
    if (parent !== null) results[parent] = combine(results[parent], results[index]);
  }
  return results;
}

/** A node's count as a report shows it: exact, or `null`. */
export function countOf(node: TreeNode, field: "calls" | "errors" = "calls"): number | null {
  return node.stoodDown ? null : node[field];
}

/** A node's calls for each call of its caller. It is `null` unless both have a count above 0, and for `(other)`. */
export function callsPerCaller(nodes: TreeNode[], node: TreeNode): number | null {
  const callerCalls = node.parent === null ? 0 : countOf(nodes[node.parent]);
  return (callerCalls && !isOther(node) && Number(countOf(node)) / callerCalls) || null;
}
