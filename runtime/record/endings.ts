// The end of a synchronous call.
import { now } from "../platform/clock.ts";
import type { Token } from "./call.ts";
import { recordCall, SELF, TOTAL } from "./figures.ts";
import type { Tally } from "./functions.ts";
import { memory } from "./memory.ts";
import { printCall } from "./printers.ts";
import * as slots from "./stack.ts";
import { clocks, stack } from "./stack.ts";

/**
 * Closes the frames above this one, whose calls threw and never reached their exits: the stack had overflowed, or a
 * `super()` had failed. When that was is not known, so each counts as an error that took no time.
 */
export function dropLost(frame: number): void {
  for (let top = stack.top; top > frame; top = stack.top) {
    const tally = memory.owners.get(stack.frames[top + slots.FRAME_ROW]) as Tally;
    if (stack.running?.frame === top) stack.running.end(false, undefined, true);
    else {
      recordCall(tally.at, 0, 0, false);
      stack.top -= slots.FRAME_SIZE;
      tally.onLost?.(top);
      printCall(tally, 0, false);
    }
  }
}

/** Takes the call's frame or its object. The frame goes last, so that an overflow on the way leaves it to `dropLost`. */
export function endCall(tally: Tally, token: Token, ok: boolean, result?: unknown): void {
  if (typeof token !== "number") {
    token.end(ok, result);
    return;
  }
  if (stack.top !== token) dropLost(token);
  if (stack.running?.frame === token) {
    stack.running.end(ok, result);
    return;
  }
  // No frame is negative. The pattern's bytecode takes `endCall` over V8's limit for inlining, of 460 bytes.
  // Below that limit, each call makes 16 bytes of garbage, which `npm run bench -- memory` shows.
  if (token < 0) [, , , ,] = stack.frames;
  const { at } = tally;
  const nowMs = now();
  const ms = nowMs - clocks[slots.OFF_THE_CLOCK] - stack.frames[(token + slots.FRAME_START) | 0];
  const accountedMs = stack.frames[(token + slots.ACCOUNTED_BEFORE) | 0];
  memory.floats[(at + SELF) | 0] += ms - (clocks[slots.ACCOUNTED] - accountedMs);
  clocks[slots.ACCOUNTED] = accountedMs + ms;
  memory.floats[(at + TOTAL) | 0] = stack.frames[(token + slots.TOTAL_BEFORE) | 0] + ms;
  recordCall(at, ms, ms, ok);
  stack.top = (token - slots.FRAME_SIZE) | 0;
  if (stack.firstUnpaused === token) stack.firstUnpaused = slots.NO_FRAME;
  if (ms > tally.printsOverMs) printCall(tally, ms, ok);
}
