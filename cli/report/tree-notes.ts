// What a reader of the caller tree has to know, in any format.
import { isOther, placeKey } from "../../runtime/model/tree.ts";
import type { Row, Snapshot, TreeNode } from "../../runtime/model/types.ts";
import { NODE_LIMIT_NOTE, UNFOLLOWED_NOTE } from "../../runtime/text/tree.ts";
import { GAP_NOTE, isGap } from "../profile/frames.ts";

/** Below this share of the rows' calls, the tree is said to be partial. */
const FULL_COVERAGE = 0.99;

/** Snapshots with and without a tree can be merged, and a program can switch it on late. */
export function uncoveredNotes({ functions, tree = [] }: Snapshot): string[] {
  const uncounted = new Set(tree.filter((node) => node.stoodDown).map(placeKey));
  const exactCalls = (list: (Row | TreeNode)[]): number =>
    list.reduce((sum, each) => sum + (uncounted.has(placeKey(each)) ? 0 : Number(each.calls)), 0);
  const [inRows, inTree] = [functions, tree].map(exactCalls);
  if (inTree >= inRows * FULL_COVERAGE) return [];
  return [`The tree holds ${inTree} of ${inRows} calls. The others were recorded without the output word \`tree\`.`];
}

/** What the marks of hot functions mean in a tree that has them. */
export function hotNotes(nodes: TreeNode[]): string[] {
  return [
    nodes.some((node) => node.stoodDown) && "A hot function has the sampler's times, and no count by caller.",
    nodes.some(isGap) && GAP_NOTE,
  ].filter((text) => text !== false);
}

/** What a picture of the tree cannot show by itself. */
export function treeNotes(snapshot: Snapshot): string[] {
  const nodes = snapshot.tree ?? [];
  const unknown = nodes.filter((node) => node.selfBusyMs === null).length;
  return [
    nodes.some(isOther) && NODE_LIMIT_NOTE,
    nodes.some((node) => node.sampled || node.sampledCallee) && "The times of sampled functions are estimates.",
    ...hotNotes(nodes),
    nodes.some((node) => node.unfollowed) && UNFOLLOWED_NOTE,
    unknown > 0 && `Busy time leaves out ${unknown} of ${nodes.length} paths, whose pauses could not be followed.`,
    ...uncoveredNotes(snapshot),
  ].filter((text) => text !== false);
}
