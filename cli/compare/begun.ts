// Puts a snapshot's unfinished calls in its rows, for `--metric calls`.
import { groupsByKey } from "../../runtime/model/group.ts";
import { combineRows } from "../../runtime/model/merge.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { Place, Row } from "../../runtime/model/types.ts";
import { emptyRow } from "../snapshots/empty-row.ts";
import type { Calls } from "../snapshots/read.ts";

/**
 * A snapshot does not say which `by` value an unfinished call had. So a function with both gets one more row, which
 * adds up its values and holds the unfinished calls.
 */
export interface BegunRow extends Row {
  /** These calls are kept out of `calls`, which would make the row look sampled. */
  unfinished?: number;
  /** Marks the row that adds up the values. */
  isAllValues?: true;
  /** Only in the row of one of those values: the function's unfinished calls, any of which may have had this value. */
  unplaced?: number;
}

export function begunCalls(row: BegunRow | undefined): number {
  return (row?.calls ?? 0) + (row?.unfinished ?? 0);
}

/** The key has no line, since that can differ between the sides. */
function nameKey({ file, name }: Place): string {
  return JSON.stringify([file, name]);
}

function begunRows({ functions, unfinished = [] }: Calls, addsUpValues: (row: Row) => boolean): BegunRow[] {
  const open = new Map(unfinished.map((place) => [placeKey(place), place]));
  const groups = groupsByKey(functions, placeKey);
  for (const [key, place] of open) if (!groups.has(key)) groups.set(key, [emptyRow(place)]);
  return [...groups].flatMap(([key, rows]): BegunRow[] => {
    const calls = open.get(key)?.calls ?? 0;
    if (!addsUpValues(rows[0])) return [{ ...rows[0], unfinished: calls }, ...rows.slice(1)];
    const values = rows.filter((row) => row.by !== null).map((row) => ({ ...row, unplaced: calls }));
    return [{ ...combineRows(rows), by: null, unfinished: calls, isAllValues: true }, ...values];
  });
}

/** The rows of each run of each side. A function's values are added up in all runs or in none, so that they pair. */
export function withUnfinished(sides: Calls[][]): BegunRow[][][] {
  const runs = sides.flat();
  const open = new Set(runs.flatMap(({ unfinished = [] }) => unfinished.map(nameKey)));
  const withBy = new Set(runs.flatMap(({ functions }) => functions.filter((row) => row.by !== null).map(nameKey)));
  const addsUpValues = (row: Row): boolean => open.has(nameKey(row)) && withBy.has(nameKey(row));
  return sides.map((side) => side.map((run) => begunRows(run, addsUpValues)));
}
