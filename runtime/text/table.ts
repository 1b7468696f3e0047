import type { Row, Snapshot } from "../model/types.ts";
import { accountNotes } from "./account.ts";
import { type Figure, hasWait, rowColumns } from "./columns.ts";
import { formatLeftOut, type Terminal } from "./format.ts";
import { paragraph, renderGrid } from "./grid.ts";
import { footnotes } from "./notes.ts";

const NO_CALLS = "ts-timed: no timed call has finished.";

/** The limit on a terminal, and in the default output. */
export const MOST_ROWS = 40;

const FIGURES: Figure[] = ["calls", "errors", "slow", "total", "self", "wait", "mean", "p50", "p99", "max"];
const DROPPABLE = ["max", "mean", "p99", "p50", "slow", "wait", "self", "errors", "where"];

export function byCost(snapshot: Snapshot): Snapshot {
  return { ...snapshot, functions: snapshot.functions.toSorted((a, b) => b.totalMs - a.totalMs) };
}

/** The rows in the order given, and under them the notes. */
export function renderRows(rows: Row[], terminal: Terminal, notes: string[]): string {
  const droppable = rows.some((row) => row.errors) ? DROPPABLE : ["errors", ...DROPPABLE];
  const grid = rows.length > 0 ? renderGrid(rowColumns(rows, FIGURES), rows, terminal, droppable) : [NO_CALLS];
  return [...grid, ...paragraph(notes, terminal)].join("\n");
}

/** The rows with all notes that the snapshot calls for. `limit.hint` says how to see the rows beyond the limit. */
export function renderTable(snapshot: Snapshot, terminal: Terminal, limit?: { rows: number; hint: string }): string {
  const rows = snapshot.functions.slice(0, limit?.rows);
  const hidden = snapshot.functions.length - rows.length;
  const more = hidden > 0 ? [`${formatLeftOut(hidden, snapshot.functions.length, "rows")} ${limit?.hint}`] : [];
  const account = hasWait(rows) || snapshot.profile ? accountNotes(snapshot, hasWait(rows)) : [];
  return renderRows(rows, terminal, [...more, ...account, ...footnotes(snapshot, rows)]);
}
