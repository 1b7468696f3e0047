// The figures of a function's spots: a count and a time for each. A call keeps its own until it ends, and then adds them
// to its row's. So the lines are of the same calls as the row, whatever is in progress at a snapshot or a reset.
import { sumOf } from "../model/figures.ts";
import { sampleCount } from "../model/histogram.ts";
import { combineLines, timeOf } from "../model/lines.ts";
import type { Line, LinesOf, Row, Spot } from "../model/types.ts";
import { shared } from "../platform/shared.ts";
import { SUM } from "./figures.ts";
import type { Tally } from "./functions.ts";
import { allocate, BLOCK_SIZE, type LineTable, type Memory, memory, release, setOwner } from "./memory.ts";
import { clocks, OFF_THE_CLOCK } from "./stack.ts";

const SPOTS_IN_BLOCK = BLOCK_SIZE / 2;

/** The rows whose spots have slots. */
const filled = shared("line-tables", /* @__PURE__ */ new Set<Tally>());

function addSlots(tally: Tally, table: LineTable): void {
  let block = 0;
  table.slots = table.spots.map((_, spot) => {
    if (spot % SPOTS_IN_BLOCK === 0) block = allocate();
    return block + (spot % SPOTS_IN_BLOCK) * 2;
  });
  filled.add(tally);
  setOwner(tally.at, tally);
}

export function resetLines(): void {
  for (const tally of filled) {
    for (const [spot, slot] of tally.lines?.slots.splice(0).entries() ?? []) {
      if (spot % SPOTS_IN_BLOCK === 0) release(slot);
    }
    if (memory.owners.get(tally.at) === tally) setOwner(tally.at, tally);
  }
  filled.clear();
}

/**
 * The part of a call that is for its lines. A time has the clock's reading taken off at its start, and added at its end.
 * Statements are timed as stretches are, on the clock that stands still for sinks and outputs, and pauses on the real one.
 */
export interface CallLines {
  readonly tally: Tally;
  /** For each spot, its count and then its time. Only in a timed call, from its first statement or pause. */
  figures: number[] | undefined;
  /** Where the time of the current statement lies in those, and that of the current pause. 0 is none. */
  statementAt: number;
  pauseAt: number;
}

function addFigures(call: CallLines): number[] {
  const { zeros } = call.tally.lines as LineTable;
  // V8 makes a literal in a third of the time of a copy.
  call.figures = zeros.length <= 12 ? [-0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0] : zeros.slice();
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

/** `startMs` is that of the new stretch. */
export function endPause(call: CallLines, startMs: number): void {
  const figures = call.figures as number[];
  figures[call.pauseAt] += startMs + clocks[OFF_THE_CLOCK];
  call.pauseAt = 0;
  if (call.statementAt !== 0) figures[call.statementAt] -= startMs;
}

export function discountPause({ figures, pauseAt }: CallLines, ms: number): void {
  if (figures !== undefined && pauseAt !== 0) figures[pauseAt] -= ms;
}

export function addLinesToRow({ tally, statementAt, pauseAt }: CallLines, figures: number[], endMs: number): void {
  if (pauseAt !== 0) figures[pauseAt] += endMs;
  else if (statementAt !== 0) figures[statementAt] += endMs - clocks[OFF_THE_CLOCK];
  const table = tally.lines as LineTable;
  if (table.slots.length === 0) addSlots(tally, table);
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

function lineOf([line, text, kind]: Spot, count: number, ms: number): Line | [] {
  if (kind === undefined) return count > 0 ? { line, text, pauses: count, pausedMs: ms } : [];
  return { line, text, pauses: 0, pausedMs: 0, runMs: ms, [kind === "turn" ? "turns" : "hits"]: count };
}

/** A sampled recursion has calls in its histogram that are no samples, and have no lines. So these come from the lines. */
function ofStatements(lines: Line[], { slots }: LineTable, floats: Float64Array, clockReadMs: number): LinesOf {
  // The clock's cost is measured in cold code, and reads high. No line can have taken less than it.
  const readMs = slots.reduce((least, at) => Math.min(least, floats[at + 1] / floats[at] || least), clockReadMs);
  return { calls: floats[slots[0]], ms: sumOf(lines, timeOf), readMs: Math.max(0, readMs) };
}

export function withLines(row: Row, at: number, { floats, owners }: Memory, clockReadMs: () => number): Row {
  const table = owners.get(at)?.lines;
  if (!table?.slots.length) return row;
  const { spots, slots, fingerprint, hasStatements } = table;
  const lines = combineLines(
    spots.flatMap((spot, n) => lineOf(spot, floats[slots[n]], Math.max(0, floats[slots[n] + 1]))),
  );
  const basis = hasStatements
    ? ofStatements(lines, table, floats, clockReadMs())
    : { calls: sampleCount(row.histogram), ms: floats[at + SUM] };
  return lines.length > 0 ? { ...row, lines, linesOf: { ...basis, ...(fingerprint && { fingerprint }) } } : row;
}
