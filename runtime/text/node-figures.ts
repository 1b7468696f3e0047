// The figures of a node of the caller tree, with their marks, for the terminal and for the page.
import { waitOf } from "../model/figures.ts";
import { callsPerCaller } from "../model/tree.ts";
import type { TreeNode } from "../model/types.ts";
import { formatDuration, formatRatio, marked } from "./format.ts";

export type NodeTime = "total" | "busy" | "wait" | "self";

export function mayWait(node: TreeNode): boolean {
  return waitOf(node) !== 0;
}

/** Whether the node's self time is an estimate, and so is its busy time if it waits. */
export function hasEstimatedSelf({ sampled, sampledCallee }: TreeNode): boolean {
  return Boolean(sampled || sampledCallee);
}

/** The text has the same marks as `formatFigure` gives to a row's figures. */
export function formatTime(node: TreeNode, time: NodeTime): string {
  const ms = { total: node.totalMs, busy: node.busyMs, wait: waitOf(node) || null, self: node.selfBusyMs }[time];
  if (ms === null || (node.calls === 0 && ms === 0)) return "-";
  if (node.unfollowed && time === "total") return `>${formatDuration(ms)}`;
  const dependsOnCallees = time === "self" || (time !== "total" && mayWait(node));
  return marked(dependsOnCallees ? hasEstimatedSelf(node) : node.sampled, formatDuration(ms));
}

/** A node's calls for each call of its caller, if they are at least `least`. */
export function formatEach(nodes: TreeNode[], node: TreeNode, least = 0): string {
  const ratio = callsPerCaller(nodes, node);
  return ratio === null || ratio < least ? "" : formatRatio(ratio);
}
