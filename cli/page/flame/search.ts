import { sumOf } from "../../../runtime/model/figures.ts";
import { groupRows } from "../../../runtime/model/group.ts";
import { placeKey } from "../../../runtime/model/tree.ts";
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

/** What all matches come to, and what those of each function do. A function of just that name is first. */
export function search(nodes: WorkNode[], { own, summed }: Weights, query: string): { all: Found; functions: Found[] } {
  const matches = matcher(query);
  const allMs = sumOf(own, Number) || 1;
  const found = (indexes: number[]): Found => {
    const members = new Set(indexes);
    const isOutermost = (index: number): boolean => {
      let above = nodes[index].parent;
      while (above !== null && !members.has(above)) above = nodes[above].parent;
      return above === null;
    };
    return { indexes, share: sumOf(indexes.filter(isOutermost), (index) => summed[index]) / allMs };
  };
  const textOf = (node: WorkNode): string =>
    `${nodeName(node)} ${formatPlace(node)} ${packageQuery(node.frame?.package ?? null)}`;
  const indexes = [...nodes.keys()]
    .filter((index) => matches(textOf(nodes[index])))
    .sort((a, b) => summed[b] - summed[a]);
  const isNamed = ({ indexes: [first] }: Found): number =>
    Number(nodeName(nodes[first]).toLowerCase() === query.trim().toLowerCase());
  const functions = groupRows(indexes, (index) => placeKey(nodes[index])).map(found);
  return { all: found(indexes), functions: functions.sort((a, b) => isNamed(b) - isNamed(a) || b.share - a.share) };
}
