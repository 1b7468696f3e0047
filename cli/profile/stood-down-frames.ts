// Picks the frames that become the nodes of functions that have stood down.
import { placeKey } from "../../runtime/model/tree.ts";
import type { Frame, Row, TreeNode } from "../../runtime/model/types.ts";
import { isGap, keepFrames, OWN_PACKAGE, totalsOf, withoutEmpty } from "./frames.ts";

export const NO_CALLER = "";
/** The sampler may miss a caller's frame in up to this share of a small function's samples. */
const MOST_STRAY_SHARE = 0.25;

/** Tells a path that lacks a frame: all of the function's timed calls had one caller, and this is a little under another. */
export function strayTest(
  measured: TreeNode[],
  stoodDown: Set<string>,
  rows: Map<string, Row[]>,
): (holder: string, frame: Frame, ms: number) => boolean {
  const holders: string[] = [];
  const onlyHolders = new Map<string, string | null>();
  for (const node of measured) {
    const key = placeKey(node);
    const holder = node.parent === null ? NO_CALLER : holders[node.parent];
    holders.push(stoodDown.has(key) ? holder : key);
    onlyHolders.set(key, (onlyHolders.get(key) ?? holder) === holder && onlyHolders.get(key) !== null ? holder : null);
  }
  return (holder, frame, ms) => {
    const key = placeKey(frame);
    return (onlyHolders.get(key) ?? holder) !== holder && ms < Number(rows.get(key)?.[0].totalMs) * MOST_STRAY_SHARE;
  };
}

/** The frames of functions that have stood down, each with its untimed callees' time. A gap stays as the way to one. */
export function ofStoodDown(
  all: Frame[],
  stoodDown: Set<string>,
  isStray: (frame: Frame, ms: number) => boolean,
): Frame[] {
  const isDown = all.map((frame) => stoodDown.has(placeKey(frame)));
  const below = totalsOf(all.map(({ parent }, index) => ({ parent, selfMs: Number(isDown[index]) })));
  const programs = all.map((frame) => (frame.package === OWN_PACKAGE ? { ...frame, selfMs: 0 } : frame));
  const frames = keepFrames(programs, (frame, index) => isDown[index] || (isGap(frame) && below[index] > 0));
  const totals = totalsOf(frames);
  const strays: boolean[] = [];
  for (const [index, frame] of frames.entries())
    strays.push(frame.parent === null ? isStray(frame, totals[index]) : strays[frame.parent]);
  return withoutEmpty(frames.map((frame, index) => (strays[index] ? { ...frame, selfMs: 0 } : frame)));
}
