// What is said about a node of the flame graph.
import { callsPerCaller } from "../../../runtime/model/tree.ts";
import type { TreeNode } from "../../../runtime/model/types.ts";
import { formatDuration, formatPlace, formatRatio } from "../../../runtime/text/format.ts";
import { hasEstimatedSelf, nodeName } from "../../../runtime/text/tree.ts";
import { packageName } from "../../profile/notes.ts";
import type { WorkNode } from "../../profile/work-tree.ts";
import { type Child, el } from "../dom.ts";
import { counted, marked } from "../words.ts";

export function nodeTime({ sampled, unfollowed }: { sampled?: boolean; unfollowed?: boolean }, ms: number): string {
  return unfollowed ? `>${formatDuration(ms)}` : marked(sampled, formatDuration(ms));
}

/** A node's calls for each call of its caller, if they are at least `least`. */
export function ratioText(nodes: TreeNode[], node: TreeNode, least = 0): string | undefined {
  const ratio = callsPerCaller(nodes, node);
  if (ratio === null || ratio < least) return undefined;
  return marked(node.stoodDown || nodes[Number(node.parent)].stoodDown, formatRatio(ratio));
}

/** An estimate of few calls may round to none. */
export function hasEnded({ calls, stoodDown }: TreeNode): boolean {
  return calls > 0 || stoodDown === true;
}

function timedFacts(nodes: TreeNode[], node: TreeNode): (string | false | undefined)[] {
  const { calls, errors, totalMs, busyMs, selfBusyMs, stoodDown } = node;
  const ratio = ratioText(nodes, node);
  const work = { sampled: hasEstimatedSelf(node) };
  return [
    hasEnded(node) ? marked(stoodDown, counted(calls, "call")) : "no call has ended",
    ratio && `${ratio} for each call of its caller`,
    errors > 0 && marked(stoodDown, counted(errors, "error")),
    hasEnded(node) && `total ${nodeTime(node, totalMs)}`,
    busyMs !== null && busyMs < totalMs && `busy ${nodeTime(work, busyMs)} · wait ${nodeTime(work, totalMs - busyMs)}`,
    selfBusyMs !== null && `self ${nodeTime(work, selfBusyMs)}`,
  ];
}

/** The sampler counts no calls. */
function sampledFacts(node: WorkNode): string[] {
  const times = [`busy ${nodeTime(node, node.totalMs)}`, `self ${nodeTime(node, node.selfBusyMs ?? 0)}`];
  return [packageName(node.frame?.package ?? null), "seen by the sampler", ...times];
}

/** A node's own figures, whatever the width of its frame. `nodes` are those of `tree`, and then the sampler's. */
export function describe(tree: TreeNode[], nodes: WorkNode[], index: number): Child {
  const node = nodes[index];
  const facts = [...(node.frame ? sampledFacts(node) : timedFacts(tree, tree[index])), node.file && formatPlace(node)];
  return [el("span.name", nodeName(node)), ` ${facts.filter(Boolean).join(" · ")}`];
}
