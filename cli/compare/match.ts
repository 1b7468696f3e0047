// Finds the same function on both sides, wherever its line has moved.
import { sumOf } from "../../runtime/model/figures.ts";
import { groupsByKey, groupsOf } from "../../runtime/model/group.ts";
import { combineRows } from "../../runtime/model/merge.ts";
import type { Row } from "../../runtime/model/types.ts";
import type { BegunRow } from "./begun.ts";

/** One function's row from each run that has it. */
export interface Match {
  base: BegunRow[];
  head: BegunRow[];
  /** Several functions of one name had to be added up. */
  addedUp: boolean;
}

/** For each run, its rows of one file, name, `by` value and context. */
type Namesakes = Row[][];

/** The system picks a port from 32768 up for a server that names none, as a test's stand-in does, and another in each run. */
const PICKED_PORT = /^(\S+ [^/]*):(?:3[2-9]|[4-6]\d)\d{3}\//;

function nameKey({ file, name, by, context, kind }: Row): string {
  return JSON.stringify([kind ?? file, kind === "http" ? name.replace(PICKED_PORT, "$1/") : name, by, context]);
}

function inSourceOrder(a: Row, b: Row): number {
  return a.line - b.line || (a.ordinal ?? 0) - (b.ordinal ?? 0);
}

function labelsOf(row: Row): string {
  return JSON.stringify(Object.entries(row.labels).sort());
}

function addUp(rows: BegunRow[]): BegunRow {
  const unplaced = rows.some((row) => row.unplaced !== undefined) ? sumOf(rows, (row) => row.unplaced ?? 0) : undefined;
  return { ...combineRows(rows), unfinished: sumOf(rows, (row) => row.unfinished ?? 0), unplaced };
}

/** Namesakes pair up by their labels and then their order. If their number differs, nothing says which is which. */
function pairUp(base: Namesakes, head: Namesakes): Match[] {
  const runs = [...base, ...head];
  if (runs.some((rows) => rows.length !== runs[0].length)) {
    return [{ base: base.map(addUp), head: head.map(addUp), addedUp: true }];
  }
  const labelSet = (rows: Row[]): string => rows.map(labelsOf).sort().join();
  const sameLabels = runs[0].length > 1 && runs.every((rows) => labelSet(rows) === labelSet(runs[0]));
  for (const rows of runs) {
    rows.sort((a, b) => (sameLabels && labelsOf(a).localeCompare(labelsOf(b))) || inSourceOrder(a, b));
  }
  return runs[0].map((_, index) => ({
    base: base.map((rows) => rows[index]),
    head: head.map((rows) => rows[index]),
    addedUp: false,
  }));
}

export function matchRows(baseRuns: Row[][], headRuns: Row[][]): Match[] {
  const namesakesIn = (runs: Row[][]): Namesakes => runs.flatMap((run) => groupsOf(run, nameKey));
  const [base, head] = [baseRuns, headRuns].map((runs) => groupsByKey(namesakesIn(runs), ([row]) => nameKey(row)));
  const keys = new Set([...base.keys(), ...head.keys()]);
  return [...keys].flatMap((key) => pairUp(base.get(key) ?? [], head.get(key) ?? []));
}
