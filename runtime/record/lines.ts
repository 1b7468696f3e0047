// The figures of a function's spots: a count and a time for each. A call keeps its own until it ends, and then adds them
// to its row's. So the lines are of the same calls as the row, whatever is in progress at a snapshot or a reset.
import { sampleCount } from "../model/histogram.ts";
import { combineLines } from "../model/lines.ts";
import type { Line, Row, Spot } from "../model/types.ts";
import { shared } from "../platform/shared.ts";
import { SUM } from "./figures.ts";
import type { Tally } from "./functions.ts";
import { allocate, BLOCK_SIZE, type LineTable, type Memory, memory, release, setOwner } from "./memory.ts";
import { clocks, OFF_THE_CLOCK } from "./stack.ts";

/** The rows whose tables have blocks. */
const filled = shared("line-tables", /* @__PURE__ */ new Set<Tally>());

function addBlocks(tally: Tally, table: LineTable): void {
  table.blocks = Array.from({ length: Math.ceil(table.zeros.length / BLOCK_SIZE) }, allocate);
  filled.add(tally);
  setOwner(tally.at, tally);
}

export function resetLines(): void {
  for (const tally of filled) {
    tally.lines?.blocks.splice(0).forEach(release);
    if (memory.owners.get(tally.at) === tally) setOwner(tally.at, tally);
  }
  filled.clear();
}

/**
 * Of one call. Its methods take clock readings that the call has made anyway. Statements are timed as stretches are, on
 * the clock that stands still for sinks and outputs. Pauses are timed as a whole call is, less its `loadMs`.
 */
export class CallLines {
  /** For each spot, its count and then its time. */
  readonly figures: number[];
  /** Where the figures of the current statement lie, and those of the current pause. -1 is none. */
  statement = -1;
  pause = -1;
  sinceMs = 0;

  constructor({ zeros }: LineTable) {
    this.figures = zeros.slice();
  }

  endStatement(nowMs: number): void {
    const runningMs = nowMs - clocks[OFF_THE_CLOCK];
    if (this.statement >= 0) this.figures[this.statement + 1] += runningMs - this.sinceMs;
    this.sinceMs = runningMs;
  }

  reach(spot: number, nowMs: number): void {
    if (this.pause < 0) this.endStatement(nowMs);
    this.statement = spot << 1;
    this.figures[this.statement]++;
  }

  beginPause(spot: number, nowMs: number, loadMs: number): void {
    if (this.statement >= 0) this.endStatement(nowMs);
    this.pause = spot << 1;
    this.figures[this.pause]++;
    this.sinceMs = nowMs - loadMs;
  }

  endPause(nowMs: number, loadMs: number): void {
    if (this.pause < 0) return;
    this.figures[this.pause + 1] += nowMs - loadMs - this.sinceMs;
    this.pause = -1;
    this.sinceMs = nowMs - clocks[OFF_THE_CLOCK];
  }

  addTo(tally: Tally, endMs: number, loadMs: number): void {
    if (this.pause >= 0) this.endPause(endMs, loadMs);
    else if (this.statement >= 0) this.endStatement(endMs);
    const table = tally.lines as LineTable;
    if (table.blocks.length === 0) addBlocks(tally, table);
    const { figures } = this;
    const { floats } = memory;
    for (let block = 0, index = 0; index < figures.length; block++) {
      const end = Math.min(figures.length, index + BLOCK_SIZE);
      for (let at = table.blocks[block]; index < end; ) floats[at++] += figures[index++];
    }
  }
}

function lineOf([line, text, kind]: Spot, count: number, ms: number): Line | [] {
  if (kind === undefined) return count > 0 ? { line, text, pauses: count, pausedMs: ms } : [];
  return { line, text, pauses: 0, pausedMs: 0, runMs: ms, [kind === "turn" ? "turns" : "hits"]: count };
}

export function withLines(row: Row, at: number, { floats, owners }: Memory, clockReadMs: () => number): Row {
  const table = owners.get(at)?.lines;
  if (!table?.blocks.length) return row;
  const { spots, blocks, fingerprint, hasStatements } = table;
  const read = (index: number): number => floats[blocks[Math.floor(index / BLOCK_SIZE)] + (index % BLOCK_SIZE)];
  const lines = combineLines(spots.flatMap((spot, n) => lineOf(spot, read(2 * n), Math.max(0, read(2 * n + 1)))));
  const linesOf = {
    calls: sampleCount(row.histogram),
    ms: floats[at + SUM],
    ...(hasStatements && { readMs: clockReadMs() }),
    ...(fingerprint && { fingerprint }),
  };
  return lines.length > 0 ? { ...row, lines, linesOf } : row;
}
