import type { TreeNode } from "../../../runtime/model/types.ts";
import { formatPlace } from "../../../runtime/text/format.ts";
import { nodeName } from "../../../runtime/text/tree.ts";
import type { Weights } from "../../report/weights.ts";
import { matcher } from "../words.ts";

export interface Found {
  /** The nodes that match, widest first. */
  indexes: number[];
  /** Their part of the whole graph. One that lies under another counts once. */
  share: number;
}

export function search(nodes: TreeNode[], { own, summed }: Weights, query: string): Found {
  const matches = matcher(query);
  const indexes: number[] = [];
  const isCovered: boolean[] = [];
  let [coveredMs, allMs] = [0, 0];
  for (const [index, node] of nodes.entries()) {
    const isMatch = matches(`${nodeName(node)} ${formatPlace(node)}`);
    if (isMatch) indexes.push(index);
    isCovered.push(isMatch || (node.parent !== null && isCovered[node.parent]));
    if (isCovered[index]) coveredMs += own[index];
    allMs += own[index];
  }
  return { indexes: indexes.sort((a, b) => summed[b] - summed[a]), share: coveredMs / (allMs || 1) };
}
