// Where a row keeps the count and the time of each of its function's spots, and how those are read as lines.
import { sumOf } from "../model/figures.ts";
import { sampleCount } from "../model/histogram.ts";
import { combineLines, timeOf } from "../model/lines.ts";
import type { Descriptor, Line, LinesOf, Row, Spot } from "../model/types.ts";
import { SUM } from "./figures.ts";
import { allocate, BLOCK_SIZE, freeBlock, memory } from "./memory.ts";
import type { Recorded } from "./read.ts";

const SPOTS_IN_BLOCK = BLOCK_SIZE / 2;

export interface LineTable {
  spots: Spot[];
  fingerprint: string | undefined;
  /** True if the function was built with the tag option `lines`. */
  hasStatements: boolean;
  /** A count and a time of 0 for each spot. A call with many spots copies this array for its own figures. */
  zeros: number[];
  /** For each spot, the index in `memory` of its count, which its time follows. Empty until a call has ended. */
  slots: number[];
}

export function lineTableFor({ spots, fingerprint }: Pick<Descriptor, "spots" | "fingerprint">): LineTable | undefined {
  if (spots === undefined) return undefined;
  const zeros = spots.flatMap(() => [-0, -0]);
  return { spots, fingerprint, hasStatements: spots[0][2] === "statement", zeros, slots: [] };
}

/** `at` is the block of the table's row. */
export function addSlots(at: number, table: LineTable): void {
  const slots: number[] = [];
  // A timed call comes here, and must not call an array's methods, which the program may have replaced with timed ones.
  for (let spot = 0; spot < table.spots.length; spot++) {
    slots[spot] = spot % SPOTS_IN_BLOCK === 0 ? allocate() : slots[spot - 1] + 2;
  }
  table.slots = slots;
  memory.journal?.set(at, memory.owners.get(at));
}

export function freeSlots(at: number, table: LineTable): void {
  if (table.slots.length === 0) return;
  for (const [spot, slot] of table.slots.splice(0).entries()) if (spot % SPOTS_IN_BLOCK === 0) freeBlock(slot);
  memory.journal?.set(at, memory.owners.get(at));
}

function lineOf([line, text, kind]: Spot, count: number, ms: number): Line | [] {
  if (kind === undefined) return count > 0 ? { line, text, pauses: count, pausedMs: ms } : [];
  return { line, text, pauses: 0, pausedMs: 0, runMs: ms, [kind === "turn" ? "turns" : "hits"]: count };
}

/**
 * The calls and their time come from the lines themselves, and not from the histogram. Under `every=auto` the histogram
 * also holds long outermost calls of a recursion, which have no lines.
 */
function basisOfStatements(lines: Line[], { slots }: LineTable, { floats, clockReadMs }: Recorded): LinesOf {
  // The cost of a clock read is measured in cold code, and so reads high. No statement can have taken less than the cost.
  const readMs = slots.reduce((least, at) => Math.min(least, floats[at + 1] / floats[at] || least), clockReadMs());
  return { calls: floats[slots[0]], ms: sumOf(lines, timeOf), readMs: Math.max(0, readMs) };
}

export function withLines(row: Row, at: number, recorded: Recorded): Row {
  const { floats, owners } = recorded;
  const table = owners.get(at)?.lines;
  if (!table?.slots.length) return row;
  const { spots, slots, fingerprint, hasStatements } = table;
  const lines = combineLines(
    spots.flatMap((spot, n) => lineOf(spot, floats[slots[n]], Math.max(0, floats[slots[n] + 1]))),
  );
  const basis = hasStatements
    ? basisOfStatements(lines, table, recorded)
    : { calls: sampleCount(row.histogram), ms: floats[at + SUM] };
  return lines.length > 0 ? { ...row, lines, linesOf: { ...basis, ...(fingerprint && { fingerprint }) } } : row;
}
