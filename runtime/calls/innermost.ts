// Under `timed run`, a call that is only counted has no frame. Built code keeps its function's id in `innermost` while it
// runs, so that a timed call can tell who has called it.
import { shared } from "../platform/shared.ts";

/** `id` is 0 if no counted call has begun inside the innermost call that the tree records. */
export const innermost: { id: number; nodeUnder?(node: number): number } = shared("innermost", { id: 0 });

/** By a frame's depth, which is an eighth of its index: what `innermost.id` was when the frame opened. */
const outerIds: number[] = shared("outer-ids", []);

export function setInnermost(frame: number, id: number): void {
  outerIds[frame >> 3] = innermost.id;
  innermost.id = id;
}

export function restoreInnermost(frame: number): void {
  innermost.id = outerIds[frame >> 3] | 0;
}

/** The node of a call's own caller, from that of its nearest timed caller. */
export function ownCallerNode(node: number): number {
  return innermost.id === 0 ? node : (innermost.nodeUnder?.(node) ?? node);
}
