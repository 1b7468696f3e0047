import { formatPlace } from "../../../runtime/text/format.ts";
import { nodeName } from "../../../runtime/text/tree.ts";
import { packageName } from "../../profile/notes.ts";
import type { WorkNode } from "../../profile/work-tree.ts";
import type { Weights } from "../../report/weights.ts";
import { matcher } from "../words.ts";

export interface Found {
  /** The nodes that match, widest first. */
  indexes: number[];
  /** Their part of the whole graph. One that lies under another counts once. */
  share: number;
}

/** Finds a package's frames alone. Without the brackets, `node` would find every path with `node_modules`. */
export function packageQuery(name: string | null): string {
  return `[${packageName(name)}]`;
}

export function search(nodes: WorkNode[], { own, summed }: Weights, query: string): Found {
  const matches = matcher(query);
  const indexes: number[] = [];
  const isCovered: boolean[] = [];
  let [coveredMs, allMs] = [0, 0];
  for (const [index, node] of nodes.entries()) {
    const isMatch = matches(`${nodeName(node)} ${formatPlace(node)} ${packageQuery(node.frame?.package ?? null)}`);
    if (isMatch) indexes.push(index);
    isCovered.push(isMatch || (node.parent !== null && isCovered[node.parent]));
    if (isCovered[index]) coveredMs += own[index];
    allMs += own[index];
  }
  return { indexes: indexes.sort((a, b) => summed[b] - summed[a]), share: coveredMs / (allMs || 1) };
}
