// The cheapest kind of call: a synchronous one that has only a frame on the stack, and no object.
import { BEGUN, countCall, recordCall, SELF } from "../record/figures.ts";
import { memory } from "../record/memory.ts";
import { nowAfterAlarm } from "./alarm.ts";
import { type LiveRow, rowsByBlock } from "./functions.ts";
import { restoreInnermost } from "./innermost.ts";
import { printCall } from "./printing.ts";
import * as slots from "./stack.ts";
import { account, addTotalOnce, nextFrame, stack, startFrame, stretchMs } from "./stack.ts";

/** Gives the call's frame. */
export function beginFrameCall(at: number): number {
  const frame = nextFrame(at);
  startFrame(frame);
  memory.floats[at + BEGUN]++; // Counted last, or a stack overflow on the way would leave the call unfinished for ever.
  return frame;
}

/** Counts a call with no object in the caller tree, if its frame has a node. Only a skipped call's frame has one. */
export function countInTree(frame: number, ok: boolean): void {
  const node = stack.frames[(frame + slots.FRAME_NODE) | 0] | 0;
  if (node === 0) return;
  restoreInnermost(frame);
  const recursion = stack.frames[(frame + slots.FRAME_RECURSION) | 0] | 0;
  countCall(node, ok);
  if (recursion !== 0) countCall(recursion, true);
}

/**
 * Closes the frames above `frame`, whose calls threw and never reached their exits: the stack had overflowed, or a
 * `super()` had failed. When that happened is not known, so each call counts as an error that took no time.
 */
export function dropLost(frame: number): void {
  for (let top = stack.top; top > frame; top = stack.top) {
    const row = rowsByBlock.get(stack.frames[top + slots.FRAME_ROW]) as LiveRow;
    if (stack.running?.frame === top) stack.running.end(false, undefined, true);
    else {
      recordCall(row.at, 0, 0, false);
      stack.top -= slots.FRAME_SIZE;
      countInTree(top, false);
      printCall(row, 0, false);
    }
  }
}

/** The frame leaves the stack last, so that after an overflow on the way `dropLost` still finds the call. */
export function endFrameCall(row: LiveRow, frame: number, ok: boolean, result: unknown): void {
  if (stack.top !== frame) dropLost(frame);
  if (stack.running?.frame === frame) {
    stack.running.end(ok, result); // `runningCall` has given the call an object since it began.
    return;
  }
  // This line never runs. Its bytecode takes the function over V8's limit for inlining, of 460 bytes. If the function
  // is inlined, V8 has no budget left for `recordCall`, and allocates its times: `npm run bench -- memory` shows that.
  if (frame < 0) [, , , , , , , , , ,] = stack.frames;
  const { at } = row;
  const ms = stretchMs(frame, nowAfterAlarm());
  memory.floats[(at + SELF) | 0] += account(frame, ms);
  addTotalOnce(at, frame + slots.TOTAL_BEFORE, ms);
  recordCall(at, ms, ms, ok);
  stack.top = (frame - slots.FRAME_SIZE) | 0;
  if (stack.lowestBare === frame) stack.lowestBare = slots.NO_FRAME;
  if (ms > row.printsOverMs) printCall(row, ms, ok);
}
