// The count and the time of each spot in one call. The call adds these to its row only when it ends. So a row's lines
// are of the same calls as the row, whatever is in progress at a snapshot or a reset.
//
// A spot's time has the clock's reading subtracted when the call reaches the spot, and added when the call leaves it.
// A statement's time leaves out sinks and outputs, as a stretch's does. A pause's time includes them.
import { addSlots, type LineTable } from "../record/line-tables.ts";
import { memory } from "../record/memory.ts";
import type { LiveRow } from "./functions.ts";
import { clocks, OFF_THE_CLOCK } from "./stack.ts";

/** The fields of a call that are for its lines. */
export interface CallLines {
  readonly row: LiveRow;
  /** For each spot, its count and then its time. The array is made at the call's first statement or pause. */
  figures: number[] | undefined;
  /** The index in `figures` of the current statement's time, and that of the current pause's time. 0 is none. */
  statementAt: number;
  pauseAt: number;
}

function addFigures(call: CallLines): number[] {
  const { length } = (call.row.lines as LineTable).spots;
  // V8 makes a literal fastest. -0 is no small integer, so V8 stores floats from the start, and converts nothing later.
  call.figures = length <= 6 ? [-0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0] : [...(call.row.lines as LineTable).zeros];
  return call.figures;
}

export function reachLine(call: CallLines, spot: number, nowMs: number): void {
  const { figures = addFigures(call), statementAt } = call;
  call.statementAt = (spot << 1) | 1;
  figures[spot << 1]++;
  if (call.pauseAt !== 0) return;
  const runningMs = nowMs - clocks[OFF_THE_CLOCK];
  if (statementAt !== 0) figures[statementAt] += runningMs;
  figures[(spot << 1) | 1] -= runningMs;
}

export function beginPause(call: CallLines, spot: number, nowMs: number): void {
  const { figures = addFigures(call), statementAt } = call;
  call.pauseAt = (spot << 1) | 1;
  figures[spot << 1]++;
  figures[(spot << 1) | 1] -= nowMs;
  if (statementAt !== 0) figures[statementAt] += nowMs - clocks[OFF_THE_CLOCK];
}

/** `startMs` is the `FRAME_START` of the stretch that follows the pause. */
export function endPause(call: CallLines, startMs: number): void {
  const figures = call.figures as number[];
  figures[call.pauseAt] += startMs + clocks[OFF_THE_CLOCK];
  call.pauseAt = 0;
  if (call.statementAt !== 0) figures[call.statementAt] -= startMs;
}

/** Takes time off the pause that the call is in, if it is in one. */
export function discountPause({ figures, pauseAt }: CallLines, ms: number): void {
  if (figures !== undefined && pauseAt !== 0) figures[pauseAt] -= ms;
}

export function addLinesToRow({ row, statementAt, pauseAt }: CallLines, figures: number[], endMs: number): void {
  if (pauseAt !== 0) figures[pauseAt] += endMs;
  else if (statementAt !== 0) figures[statementAt] += endMs - clocks[OFF_THE_CLOCK];
  const table = row.lines as LineTable;
  if (table.slots.length === 0) addSlots(row.at, table);
  const { slots } = table;
  const { floats } = memory;
  for (let spot = 0; spot < slots.length; spot++) {
    const count = figures[spot << 1];
    if (count === 0) continue;
    const slot = slots[spot];
    floats[slot] += count;
    floats[slot | 1] += figures[(spot << 1) | 1];
  }
}
