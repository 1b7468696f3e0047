// V8's own format, which Chrome's DevTools and VS Code open. It has samples at equal intervals, since DevTools counts them.
// They stand in the order of the tree, so the time axis is not that of the run.
import type { Profiler } from "node:inspector";
import { sumOf } from "../../runtime/model/figures.ts";
import { groupsByKey } from "../../runtime/model/group.ts";
import type { Snapshot } from "../../runtime/model/types.ts";
import { printable } from "../../runtime/text/format.ts";
import { GC_PACKAGE } from "../profile/frames.ts";
import type { View } from "./render.ts";
import { stacksOf } from "./stacks.ts";

const MOST_SAMPLES = 100_000;
const ROOT = { functionName: "(root)", scriptId: "0", url: "", lineNumber: -1, columnNumber: -1 };
/** The root has the id 1. */
const idOf = (index: number | null): number => (index ?? -1) + 2;

export function cpuprofile(snapshot: Snapshot, view: View): string[] {
  const { nodes, frames, frameOf } = stacksOf(snapshot, view, () => false);
  const intervalUs = Math.max(1, Math.ceil((sumOf(nodes, (node) => node.selfBusyMs) * 1000) / MOST_SAMPLES));
  const children = groupsByKey([...nodes.keys()], (index) => `${nodes[index].parent}`);
  const childrenOf = (index: number | null): number[] => children.get(`${index}`) ?? [];
  const scripts = new Map([["", 0]]);
  const written: Profiler.ProfileNode[] = [
    { id: idOf(null), callFrame: ROOT, hitCount: 0, children: childrenOf(null).map(idOf) },
  ];
  const samples: number[] = [];
  let soFarUs = 0;
  for (const pending = childrenOf(null).toReversed(); pending.length > 0; ) {
    const index = pending.pop() as number;
    const [node, frame] = [nodes[index], frames[frameOf[index]]];
    const { file, line } = frame.source ?? frame;
    if (!scripts.has(file)) scripts.set(file, scripts.size);
    soFarUs += (node.selfBusyMs ?? 0) * 1000;
    const hitCount = Math.round(soFarUs / intervalUs) - samples.length;
    for (let hit = 0; hit < hitCount; hit++) samples.push(idOf(index));
    // The viewers know a collection by V8's name for it.
    const functionName = node.frame?.package === GC_PACKAGE ? node.name : frame.label;
    const place = {
      scriptId: `${scripts.get(file)}`,
      url: printable(file),
      lineNumber: line - 1,
      columnNumber: file ? 0 : -1,
    };
    written.push({
      id: idOf(index),
      callFrame: { functionName, ...place },
      hitCount,
      children: childrenOf(index).map(idOf),
    });
    for (const child of childrenOf(index).toReversed()) pending.push(child);
  }
  const timeDeltas = samples.map((_, at) => (at === 0 ? 0 : intervalUs));
  const profile: Profiler.Profile = {
    nodes: written,
    startTime: 0,
    endTime: samples.length * intervalUs,
    samples,
    timeDeltas,
  };
  return [`${JSON.stringify(profile)}\n`];
}
