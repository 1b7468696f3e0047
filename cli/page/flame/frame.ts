// One frame of the flame graph, and what is said about it.
import { callsPerCaller } from "../../../runtime/model/tree.ts";
import type { TreeNode } from "../../../runtime/model/types.ts";
import { formatDuration, formatPlace } from "../../../runtime/text/format.ts";
import { formatRatio, nodeName, withEstimatedSelf } from "../../../runtime/text/tree.ts";
import { el } from "../dom.ts";
import { counted } from "../words.ts";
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
}

export function nodeTime({ sampled }: { sampled?: boolean }, ms: number): string {
  return (sampled ? "~" : "") + formatDuration(ms);
}

export function frameElement({ level, left, width, isCaller }: Box, look: Look): HTMLElement {
  const label = width < LEAST_LABELLED_WIDTH ? [] : [el("span.name", look.name), " ", el("span.time", look.figure)];
  const frame = el("button.frame", ...label);
  frame.classList.toggle("caller", isCaller);
  frame.classList.toggle("widened", !isCaller && look.solidShare < 1);
  Object.assign(frame, { ariaLabel: `${look.name}, ${look.figure}`, tabIndex: -1 });
  Object.assign(frame.style, { top: `${level * LEVEL_HEIGHT}px`, left: `${left * 100}%`, width: `${width * 100}%` });
  frame.style.setProperty("--solid", `${look.solidShare * 100}%`);
  if (look.busyShare === null) frame.classList.add("unknown");
  else frame.style.setProperty("--busy", `${look.busyShare * 100}%`);
  return frame;
}

/** A node's own figures, whatever the width of its frame. */
export function describeNode(nodes: TreeNode[], node: TreeNode): (HTMLElement | string)[] {
  const { calls, errors, totalMs, busyMs, selfBusyMs } = node;
  const ratio = callsPerCaller(nodes, node);
  const work = { sampled: withEstimatedSelf(nodes).has(node) };
  const facts = [
    calls === 0 ? "no call has ended" : counted(calls, "call"),
    ratio !== null && `${formatRatio(ratio)} for each call of its caller`,
    errors > 0 && counted(errors, "error"),
    calls > 0 && `total ${nodeTime(node, totalMs)}`,
    busyMs !== null && busyMs < totalMs && `busy ${nodeTime(work, busyMs)} · wait ${nodeTime(work, totalMs - busyMs)}`,
    selfBusyMs !== null && `self ${nodeTime(work, selfBusyMs)}`,
    node.file !== "" && formatPlace(node),
  ];
  return [el("span.name", nodeName(node)), ` ${facts.filter(Boolean).join(" · ")}`];
}
