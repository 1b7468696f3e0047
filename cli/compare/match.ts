// Finds the same function on both sides, wherever its line has moved.
import { sumOf } from "../../runtime/model/figures.ts";
import { groupsByKey } from "../../runtime/model/group.ts";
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
type Sides = [base: Namesakes, head: Namesakes];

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

/** For each key, the rows that have it, by side and then by run. */
function splitBy(sides: Sides, keyOf: (row: Row) => string): Sides[] {
  const found = new Map<string, Sides>();
  for (const [side, runs] of sides.entries()) {
    for (const [key, rows] of runs.flatMap((run) => [...groupsByKey(run, keyOf)])) {
      const withKey = found.get(key) ?? [[], []];
      withKey[side].push(rows);
      found.set(key, withKey);
    }
  }
  return [...found.values()];
}

/** Code that 0.1.0 built has no contexts. Such a side has more rows without one than the other side has. */
function lacksContexts([base, head]: Sides): boolean {
  const without = (runs: Namesakes): number =>
    Math.max(0, ...runs.map((rows) => rows.filter((row) => !row.context).length));
  const lacks = (side: Namesakes, other: Namesakes): boolean =>
    side.flat().every((row) => !row.context) && without(side) > without(other);
  return lacks(base, head) || lacks(head, base);
}

export function matchRows(baseRuns: Row[][], headRuns: Row[][]): Match[] {
  return splitBy([baseRuns, headRuns], ({ file, name, by }) => JSON.stringify([file, name, by]))
    .flatMap((sides) => (lacksContexts(sides) ? [sides] : splitBy(sides, (row) => row.context ?? "")))
    .flatMap(([base, head]) => pairUp(base, head));
}
