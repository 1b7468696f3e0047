// What is said about a node of the flame graph.
import { countOf } from "../../../runtime/model/tree.ts";
import type { TreeNode } from "../../../runtime/model/types.ts";
import { formatPlace, nodeName } from "../../../runtime/text/format.ts";
import { formatEach, formatTime, type NodeTime } from "../../../runtime/text/node-figures.ts";
import { packageName } from "../../profile/notes.ts";
import type { WorkNode } from "../../profile/work-tree.ts";
import { type Child, el } from "../dom.ts";
import { counted } from "../words.ts";

export function hasEnded(node: TreeNode): boolean {
  return countOf(node) !== 0;
}

function factsOf(tree: TreeNode[], node: WorkNode): (string | false)[] {
  const { totalMs, busyMs, selfBusyMs, frame } = node;
  const [calls, errors] = [countOf(node), countOf(node, "errors")];
  const time = (title: NodeTime): string => `${title} ${formatTime(node, title)}`;
  // The sampler counts no calls.
  if (frame) return [packageName(frame.package), "seen by the sampler", time("busy"), time("self")];
  const each = formatEach(tree, node);
  return [
    calls === null ? "seen by the sampler" : calls > 0 ? counted(calls, "call") : "no call has ended",
    each && `${each} for each call of its caller`,
    !!errors && counted(errors, "error"),
    hasEnded(node) && time("total"),
    busyMs !== null && busyMs < totalMs && `${time("busy")} · ${time("wait")}`,
    selfBusyMs !== null && time("self"),
  ];
}

/** A node's own figures, whatever the width of its frame. */
export function describe(tree: TreeNode[], node: WorkNode): Child {
  const facts = [...factsOf(tree, node), node.file && formatPlace(node)];
  return [el("span.name", nodeName(node)), ` ${facts.filter(Boolean).join(" · ")}`];
}
