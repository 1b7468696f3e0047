import { isSampled, isUnfollowed, pauses, waitOf } from "../model/figures.ts";
import type { Row, Snapshot } from "../model/types.ts";
import { accountNotes } from "./account.ts";
import { formatDuration, formatLeftOut, formatPlace, rowName, type Terminal } from "./format.ts";
import { type GridColumn, renderGrid, wrap } from "./grid.ts";
import { footnotes } from "./notes.ts";

export const NO_CALLS = "ts-timed: no timed call has finished.";

/** On a terminal, and in the default output. */
export const MOST_ROWS = 40;

/** Less than this is a rounding error. */
const LEAST_WAIT_MS = 1e-6;

export type TimeField = "totalMs" | "selfMs" | "meanMs" | "minMs" | "maxMs" | "p50Ms" | "p90Ms" | "p99Ms";

/**
 * A row's time for people. `~` stands before an estimate or a figure of only some calls, `>` before the time of calls
 * that were timed only to their return, and `-` where there is no figure.
 */
export function formatTime(row: Row, field: TimeField | "waitMs" | "busyMs" | "maxBlockMs"): string {
  const ms = field === "waitMs" ? waitOf(row) : row[field === "selfMs" ? "selfBusyMs" : field];
  if (ms === null || row.histogram.length === 0 || (field === "waitMs" && !pauses(row))) return "-";
  const dependsOnCallees = field === "selfMs" || (/^(wait|busy)/.test(field) && pauses(row));
  const isEstimate = isSampled(row) || (dependsOnCallees && row.notes?.includes("sampled-callee"));
  const isCutShort = isUnfollowed(row) && field !== "selfMs" && field !== "maxBlockMs";
  const mark = isCutShort ? ">" : isEstimate ? "~" : "";
  return mark + formatDuration(ms < LEAST_WAIT_MS && field === "waitMs" ? 0 : ms, row.unit);
}

/** Only timed calls can count as slow. */
export function formatSlow(row: Row): string {
  return `${isSampled(row) && row.slow > 0 ? "~" : ""}${row.slow}`;
}

export function hasWait(rows: Row[]): boolean {
  return rows.some((row) => Number(waitOf(row)) >= LEAST_WAIT_MS);
}

export function byCost(snapshot: Snapshot): Snapshot {
  return { ...snapshot, functions: [...snapshot.functions].sort((a, b) => b.totalMs - a.totalMs) };
}

/** The rows in the order given, and under them the notes. */
export function renderRows(rows: Row[], terminal: Terminal, notes: string[]): string {
  const cells = (title: string, cell: (row: Row) => string | number): string[] => [
    title,
    ...rows.map((row) => String(cell(row))),
  ];
  const time = (field: TimeField | "waitMs", dropOrder?: number): GridColumn => ({
    cells: cells(field.slice(0, -2), (row) => formatTime(row, field)),
    dropOrder,
  });
  const columns: GridColumn[] = [
    { cells: cells("function", rowName), cut: "end" },
    { cells: cells("calls", (row) => row.calls) },
    { cells: cells("errors", (row) => row.errors), dropOrder: rows.some((row) => row.errors) ? 9 : 1 },
    ...(rows.some((row) => row.slow) ? [{ cells: cells("slow", formatSlow), dropOrder: 6 }] : []),
    time("totalMs"),
    time("selfMs", 8),
    ...(hasWait(rows) ? [time("waitMs", 7)] : []),
    time("meanMs", 3),
    time("p50Ms", 5),
    time("p99Ms", 4),
    time("maxMs", 2),
    { cells: cells("where", formatPlace), cut: "start", dropOrder: 10 },
  ];
  const grid = rows.length > 0 ? renderGrid(columns, terminal) : [NO_CALLS];
  const footer = notes.flatMap((text) => wrap(text, terminal.width));
  return [...grid, ...(footer.length > 0 ? ["", ...footer] : [])].join("\n");
}

/** The rows with all notes that the snapshot calls for. `limit.hint` says how to see the rows beyond the limit. */
export function renderTable(snapshot: Snapshot, terminal: Terminal, limit?: { rows: number; hint: string }): string {
  const rows = snapshot.functions.slice(0, limit?.rows);
  const hidden = snapshot.functions.length - rows.length;
  const more = hidden > 0 ? [`${formatLeftOut(hidden, snapshot.functions.length, "rows")} ${limit?.hint}`] : [];
  const account = hasWait(rows) || snapshot.profile ? accountNotes(snapshot, hasWait(rows)) : [];
  return renderRows(rows, terminal, [...more, ...account, ...footnotes(snapshot, rows)]);
}
