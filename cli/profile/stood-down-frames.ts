// Picks the frames that become the nodes of functions that have stood down.
import { placeKey } from "../../runtime/model/tree.ts";
import type { Frame, Row } from "../../runtime/model/types.ts";
import { isGap, keepFrames, totalsOf, withoutEmpty } from "./frames.ts";

/** By `placeKey`: about how many calls it has had since, from each nearest caller that had not stood down. */
export type StoodDown = Map<string, Map<string, number>>;

export const NO_CALLER = "";
/** The sampler may miss a caller's frame in up to this share of a small function's samples. */
const MOST_STRAY_SHARE = 0.25;

/** By its timed calls. It may be `NO_CALLER`. */
export function onlyCallerOf(key: string, stoodDown: StoodDown): string | undefined {
  const [only, other] = stoodDown.get(key)?.keys() ?? [];
  return other === undefined && !stoodDown.has(only) ? only : undefined;
}

/** Tells a path that lacks a frame: all of the function's timed calls had one caller, and this is a little under another. */
export function isStray(row: Row | undefined, stoodDown: StoodDown, holder: string, ms: number): boolean {
  const only = row && onlyCallerOf(placeKey(row), stoodDown);
  return only !== undefined && only !== holder && ms < Number(row?.totalMs) * MOST_STRAY_SHARE;
}

/** The frames of functions that have stood down, each with its untimed callees' time. A gap stays as the way to one. */
export function ofStoodDown(
  all: Frame[],
  stoodDown: StoodDown,
  isDropped: (frame: Frame, ms: number) => boolean,
): Frame[] {
  const isDown = all.map((frame) => stoodDown.has(placeKey(frame)));
  const below = totalsOf(all.map(({ parent }, index) => ({ parent, selfMs: Number(isDown[index]) })));
  const frames = keepFrames(all, (frame, index) => isDown[index] || (isGap(frame) && below[index] > 0));
  const totals = totalsOf(frames);
  const strays: boolean[] = [];
  for (const [index, frame] of frames.entries())
    strays.push(frame.parent === null ? isDropped(frame, totals[index]) : strays[frame.parent]);
  return withoutEmpty(frames.map((frame, index) => (strays[index] ? { ...frame, selfMs: 0 } : frame)));
}
