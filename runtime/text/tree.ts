// The caller tree as indented text.
import { sumOf } from "../model/figures.ts";
import { groupsOf } from "../model/group.ts";
import { countOf, foldUp, isOther } from "../model/tree.ts";
import type { TreeNode } from "../model/types.ts";
import { formatLeftOut, formatPlace, nodeName, type Terminal } from "./format.ts";
import { type Column, paragraph, renderGrid } from "./grid.ts";
import { formatEach, formatTime, hasEstimatedSelf, mayWait, type NodeTime } from "./node-figures.ts";

const MOST_INDENT = 60;
/** On a narrower terminal, a file is named without its folders. */
const WIDTH_FOR_FOLDERS = 120;

export const NODE_LIMIT_NOTE = "The tree reached its limit of nodes: (other) holds the calls of all later paths.";
export const UNFOLLOWED_NOTE =
  "> marks a function that was timed only to its return, since what it returned was not followed.";
const OVERLAP_NOTE = "Callees that overlap, or outlast their caller, can add up to more than it took.";
const RECURSION_NOTE = "In a recursion, or as estimates, callees can add up to more than their caller.";

interface Line {
  node: TreeNode;
  depth: number;
}

/**
 * The nodes' indexes, most important first, and each after its parent. Wall time and work count alike, or calls that
 * wait side by side would crowd out the one that keeps the thread busy.
 */
function ranked(nodes: TreeNode[]): number[] {
  const longestMs = nodes.reduce((most, node) => Math.max(most, node.totalMs), 0) || 1;
  const workMs = sumOf(nodes, (node) => node.selfBusyMs) || 1;
  const ownShares = nodes.map((node) => Math.max(node.totalMs / longestMs, (node.busyMs ?? 0) / workMs));
  const shares = foldUp(nodes, ownShares, Math.max);
  return [...nodes.keys()].sort((a, b) => shares[b] - shares[a]);
}

/** The chosen nodes, each followed by its callees, costliest first. */
function outline(nodes: TreeNode[], chosen: number[]): Line[] {
  // A caller that has not ended, or that only starts async calls, has little time itself, and is placed by its callees.
  const totals = nodes.map((node) => node.totalMs);
  const costs = foldUp(nodes, totals, Math.max).map((most, at) =>
    totals[at] > 0 && mayWait(nodes[at]) ? totals[at] : most,
  );
  const callees = new Map<number | null, number[]>([null, ...chosen].map((index) => [index, []]));
  const cheapestFirst = [...chosen].sort((a, b) => costs[a] - costs[b] || b - a);
  for (const index of cheapestFirst) callees.get(nodes[index].parent)?.push(index);
  const lines: Line[] = [];
  const pending = (callees.get(null) ?? []).map((index) => ({ index, depth: 0 }));
  for (let next = pending.pop(); next; next = pending.pop()) {
    lines.push({ node: nodes[next.index], depth: next.depth });
    for (const index of callees.get(next.index) ?? []) pending.push({ index, depth: next.depth + 1 });
  }
  return lines;
}

/** Why the callees in these lines add up to more than their caller, where they do. */
function excessNotes(nodes: TreeNode[], lines: Line[]): string[] {
  const callees = lines.map(({ node }) => node).filter(({ parent }) => parent !== null);
  const excesses = groupsOf(callees, ({ parent }) => `${parent}`).filter((group) => {
    const { calls, totalMs } = nodes[Number(group[0].parent)];
    return calls !== 0 && sumOf(group, (node) => node.totalMs) > totalMs * 1.01;
  });
  return [...new Set(excesses.map((group) => (group.some(mayWait) ? OVERLAP_NOTE : RECURSION_NOTE)))];
}

function grid(nodes: TreeNode[], lines: Line[], terminal: Terminal): string[] {
  const mostIndent = Math.min(MOST_INDENT, Math.floor(terminal.width / 3));
  const deepest = lines.reduce((most, { depth }) => Math.max(most, depth), 0);
  const step = deepest * 2 <= mostIndent ? 2 : 1;
  const indent = (depth: number): string =>
    depth * step <= mostIndent ? " ".repeat(depth * step) : `${" ".repeat(mostIndent)}[${depth}] `;
  const count = (title: "calls" | "errors"): Column<Line> => ({
    title,
    cell: ({ node }) => `${countOf(node, title) ?? "-"}`,
  });
  const time = (title: NodeTime): Column<Line> => ({ title, cell: ({ node }) => formatTime(node, title) });
  const where = ({ node }: Line): string =>
    (node.kind ?? node.file) &&
    formatPlace(node).slice(terminal.width < WIDTH_FOR_FOLDERS ? formatPlace(node).lastIndexOf("/") + 1 : 0);
  const name = ({ node, depth }: Line): string => indent(depth) + nodeName(node);
  const columns: Column<Line>[] = [
    { title: "caller tree", cell: name, cut: "end", indent: indent(deepest).length },
    count("calls"),
    { title: "each", cell: ({ node }) => formatEach(nodes, node) },
    ...(lines.some(({ node }) => node.errors) ? [count("errors")] : []),
    time("total"),
    ...(lines.some(({ node }) => mayWait(node)) ? [time("busy"), time("wait")] : []),
    time("self"),
    { title: "where", cell: where, cut: "start" },
  ];
  return renderGrid(columns, lines, terminal, ["busy", "errors", "wait", "where", "self"]);
}

function footnotes(nodes: TreeNode[], lines: Line[]): (string | false)[] {
  const leftOut = nodes.length - lines.length;
  return [
    lines.some(({ depth }) => depth > 0) && "each: calls for each call of the caller, recursive calls included.",
    ...excessNotes(nodes, lines),
    lines.some(({ node }) => hasEstimatedSelf(node)) && "~ marks an estimate.",
    lines.some(({ node }) => node.unfollowed) && UNFOLLOWED_NOTE,
    nodes.some(isOther) && NODE_LIMIT_NOTE,
    leftOut > 0 && formatLeftOut(leftOut, nodes.length, "paths"),
  ];
}

/** Shows at most `paths` paths, the main ones. */
export function renderTree(nodes: TreeNode[], terminal: Terminal, paths: number = Infinity): string {
  if (nodes.length === 0) return "ts-timed: the caller tree is empty.";
  const lines = outline(nodes, ranked(nodes).slice(0, Math.max(1, paths)));
  return [...grid(nodes, lines, terminal), ...paragraph(footnotes(nodes, lines), terminal)].join("\n");
}
