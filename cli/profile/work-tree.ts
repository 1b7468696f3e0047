// The caller tree with the profile's frames in it, for the pictures of busy time.
import { sumOf } from "../../runtime/model/figures.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { Frame, Snapshot, TreeNode } from "../../runtime/model/types.ts";
import { divide } from "./divide.ts";
import { isCollection, profiledMs, totalsOf } from "./frames.ts";

export interface WorkNode extends TreeNode {
  /** Only in a node that stands for a frame. It has no calls, and its times are the sampler's estimates. */
  frame?: { package: string | null };
}

function appendFrames(nodes: WorkNode[], under: number | null, frames: Frame[], scale: number): void {
  const totals = totalsOf(frames);
  const movedTo: (number | null)[] = [];
  for (const [index, { parent, package: name, selfMs, ...place }] of frames.entries()) {
    const busyMs = totals[index] * scale;
    movedTo.push(nodes.length);
    if (busyMs === 0) continue;
    const figures = { calls: 0, errors: 0, totalMs: busyMs, busyMs, selfBusyMs: selfMs * scale };
    const caller = parent === null ? under : movedTo[parent];
    nodes.push({ parent: caller, ...place, ...figures, sampled: true, frame: { package: name } });
  }
}

/**
 * The tree's nodes keep their indexes, and give up the self time that the sampler saw in untimed callees. Code with no
 * timed caller becomes new roots. A call that has not ended has no time in its node, so there the samples count in full.
 */
export function workTree({ functions, unfinished = [], tree = [], profile = [] }: Snapshot): WorkNode[] {
  const open = new Set(unfinished.map(placeKey));
  const timed = new Set([...functions.map(placeKey), ...open]);
  const selfTimes = tree.map((node) => node.selfBusyMs ?? 0);
  const { inside, outside } = divide(tree, selfTimes, timed, profile);
  const nodes: WorkNode[] = [...tree];
  let unseenMs = sumOf(selfTimes, Number);
  for (const [index, { ownMs, frames }] of inside) {
    const node = tree[index];
    const seenMs = ownMs + profiledMs(frames);
    const isUnmeasured = node.selfBusyMs === null || open.has(placeKey(node));
    const heldMs = isUnmeasured ? Math.max(selfTimes[index], seenMs) : selfTimes[index];
    const scale = Math.min(1, heldMs / seenMs) || 0;
    const selfBusyMs = Math.max(0, heldMs - (seenMs - ownMs) * scale);
    unseenMs -= Math.min(selfTimes[index], seenMs);
    if (selfBusyMs !== node.selfBusyMs) nodes[index] = { ...node, selfBusyMs, sampledCallee: true };
    appendFrames(nodes, index, frames, scale);
  }
  // A sample of a garbage collection has no stack, and the clock has counted the collection in some self time too.
  const share = Math.max(0, 1 - unseenMs / profiledMs(outside.filter(isCollection))) || 0;
  const rest = outside.map((frame) => (isCollection(frame) ? { ...frame, selfMs: frame.selfMs * share } : frame));
  appendFrames(nodes, null, rest, 1);
  return nodes;
}
