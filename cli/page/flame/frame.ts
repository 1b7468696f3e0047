// One frame of the flame graph, and what is said about it.
import { callsPerCaller } from "../../../runtime/model/tree.ts";
import type { TreeNode } from "../../../runtime/model/types.ts";
import { formatDuration, formatPlace, formatRatio } from "../../../runtime/text/format.ts";
import { hasEstimatedSelf, nodeName } from "../../../runtime/text/tree.ts";
import { packageName } from "../../profile/notes.ts";
import type { WorkNode } from "../../profile/work-tree.ts";
import { el } from "../dom.ts";
import { counted, marked } from "../words.ts";
import type { Box } from "./layout.ts";

export const LEVEL_HEIGHT = 22;
/** A narrower frame has room for no letter. */
const LEAST_LABELLED_WIDTH = 0.02;

export interface Look {
  name: string;
  figure: string;
  /** The share of its time in which the thread worked, which sets its colour. `null` if that is unknown. */
  busyShare: number | null;
  /** The share of its width that it really took. The rest is hatched. */
  solidShare: number;
  /** Only for a function that the sampler alone saw. */
  package?: string | null;
}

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

export function frameElement({ level, left, width, isCaller }: Box, look: Look): HTMLElement {
  const label = width < LEAST_LABELLED_WIDTH ? [] : [el("span.name", look.name), " ", el("span.time", look.figure)];
  const frame = el("button.frame", ...label);
  frame.classList.toggle("caller", isCaller);
  frame.classList.toggle("widened", !isCaller && look.solidShare < 1);
  Object.assign(frame, { ariaLabel: `${look.name}, ${look.figure}`, tabIndex: -1 });
  Object.assign(frame.style, { top: `${level * LEVEL_HEIGHT}px`, left: `${left * 100}%`, width: `${width * 100}%` });
  frame.style.setProperty("--solid", `${look.solidShare * 100}%`);
  if (look.package !== undefined) {
    frame.classList.add(look.package === null ? "untimed" : "foreign");
    frame.title = `${look.name}\n${packageName(look.package)}, ${look.figure}`;
    frame.ariaLabel += `, not timed, ${packageName(look.package)}`;
  } else if (look.busyShare === null) frame.classList.add("unknown");
  else frame.style.setProperty("--busy", `${look.busyShare * 100}%`);
  return frame;
}

function described(node: TreeNode, facts: (string | false | undefined)[]): (HTMLElement | string)[] {
  return [el("span.name", nodeName(node)), ` ${facts.filter(Boolean).join(" · ")}`];
}

/** A node's own figures, whatever the width of its frame. */
export function describeNode(nodes: TreeNode[], node: TreeNode): (HTMLElement | string)[] {
  const { calls, errors, totalMs, busyMs, selfBusyMs, stoodDown } = node;
  const ratio = ratioText(nodes, node);
  const work = { sampled: hasEstimatedSelf(node) };
  const facts = [
    hasEnded(node) ? marked(stoodDown, counted(calls, "call")) : "no call has ended",
    ratio && `${ratio} for each call of its caller`,
    errors > 0 && marked(stoodDown, counted(errors, "error")),
    hasEnded(node) && `total ${nodeTime(node, totalMs)}`,
    busyMs !== null && busyMs < totalMs && `busy ${nodeTime(work, busyMs)} · wait ${nodeTime(work, totalMs - busyMs)}`,
    selfBusyMs !== null && `self ${nodeTime(work, selfBusyMs)}`,
    node.file !== "" && formatPlace(node),
  ];
  return described(node, facts);
}

/** The sampler counts no calls. */
export function describeFrame(node: WorkNode): (HTMLElement | string)[] {
  return described(node, [
    packageName(node.frame?.package ?? null),
    "seen by the sampler",
    `busy ${nodeTime(node, node.totalMs)}`,
    `self ${nodeTime(node, node.selfBusyMs ?? 0)}`,
    node.file !== "" && formatPlace(node),
  ]);
}
