// The end of a synchronous call.
import { now } from "../platform/clock.ts";
import { isPromise } from "../platform/host.ts";
import type { Call } from "./call.ts";
import { addNote, CALLS, recordCall, SELF, TOTAL } from "./figures.ts";
import type { Tally } from "./functions.ts";
import { memory } from "./memory.ts";
import { printCall } from "./printers.ts";
import * as slots from "./stack.ts";
import { clocks, stack } from "./stack.ts";

// After 1,000 calls, the check for a returned promise is skipped for calls under 1 us: it costs 8 ns.
const ALWAYS_CHECK_CALLS = 1000;
const ALWAYS_CHECK_MS = 0.001;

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

/**
 * Takes the call's frame or its object. The frame goes last, so that an overflow on the way leaves it to `dropLost`.
 * This is one function, over V8's limit for inlining, on purpose: inlined in part, it allocates its times and costs more.
 */
export function endCall(tally: Tally, token: number | Call, ok: boolean, result?: unknown): void {
  const { at } = tally;
  if (typeof token !== "number") {
    if (ok && isPromise(result)) addNote(at, tally.fn.descriptor.untagged ? "untagged-promise" : "returns-promise");
    token.end(ok, result);
    return;
  }
  const nowMs = now();
  if (stack.top !== token) dropLost(token);
  const ms = nowMs - clocks[slots.OFF_THE_CLOCK] - stack.frames[(token + slots.FRAME_START) | 0];
  const accountedMs = stack.frames[(token + slots.ACCOUNTED_BEFORE) | 0];
  memory.floats[(at + SELF) | 0] += ms - (clocks[slots.ACCOUNTED] - accountedMs);
  clocks[slots.ACCOUNTED] = accountedMs + ms;
  memory.floats[(at + TOTAL) | 0] = stack.frames[(token + slots.TOTAL_BEFORE) | 0] + ms;
  recordCall(at, ms, ms, ok);
  stack.top = (token - slots.FRAME_SIZE) | 0;
  if (stack.firstUnpaused === token) stack.firstUnpaused = slots.NO_FRAME;
  if (ms > tally.printsOverMs) printCall(tally, ms, ok);
  if (typeof result !== "object" || ok !== true) return;
  if ((ms > ALWAYS_CHECK_MS || memory.floats[at + CALLS] <= ALWAYS_CHECK_CALLS) && isPromise(result)) {
    addNote(at, tally.fn.descriptor.untagged ? "untagged-promise" : "returns-promise");
  }
}
