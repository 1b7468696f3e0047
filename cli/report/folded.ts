// Folded stacks: a line for each path, with its own work in whole microseconds.
import type { Snapshot, TreeNode } from "../../runtime/model/types.ts";
import type { View } from "./render.ts";
import { type Stacks, stacksOf } from "./stacks.ts";

function weightOf({ selfBusyMs }: TreeNode): bigint {
  return BigInt(Math.round((selfBusyMs ?? 0) * 1000));
}

/** The format has no escapes. A `;` would end the frame, and readers take a number at its end for a second weight. */
function frameText(label: string): string {
  const text = label.replaceAll(";", "\\u003b").trim();
  return text.replace(/^#/, "\\u0023").replace(/ (?=[\d.]+$)/, "_") || "(unnamed)";
}

function isWritten(node: TreeNode): boolean {
  return weightOf(node) > 0;
}

function* lines({ nodes, frames, stackOf }: Stacks): Generator<string> {
  const texts = frames.map(({ label }) => frameText(label));
  for (const [index, node] of nodes.entries()) {
    if (!isWritten(node)) continue;
    const path = stackOf(index).map((frame) => texts[frame]);
    yield `${path.reverse().join(";")} ${weightOf(node)}\n`;
  }
}

export function folded(snapshot: Snapshot, view: View): Iterable<string> {
  return lines(stacksOf(snapshot, view, isWritten));
}
