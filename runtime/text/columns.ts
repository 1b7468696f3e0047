// A row's figures, each known by the title of its column. Every table, order and page reads them here.
import { isSampled, isUnfollowed, pauses, waitOf } from "../model/figures.ts";
import type { Row } from "../model/types.ts";
import { formatDuration, formatPlace, marked, rowName } from "./format.ts";
import type { Column } from "./grid.ts";

export const SUMS = ["total", "self", "busy", "wait"] as const;
export const COUNTS = ["calls", "errors", "slow"] as const;
export const OF_ONE_CALL = ["block", "mean", "min", "p50", "p90", "p99", "max"] as const;

export type Figure = (typeof SUMS | typeof COUNTS | typeof OF_ONE_CALL)[number];

/** A shorter wait is a rounding error. */
const LEAST_WAIT_MS = 1e-6;

function isCount(figure: Figure): figure is (typeof COUNTS)[number] {
  return COUNTS.some((count) => count === figure);
}

export function figureOf(row: Row, figure: Figure): number | null {
  if (isCount(figure)) return row[figure];
  if (figure === "wait") return waitOf(row);
  return row[figure === "self" ? "selfBusyMs" : figure === "block" ? "maxBlockMs" : (`${figure}Ms` as const)];
}

/** Whether the figure is an estimate, or of only some calls. Only timed calls can count as slow. */
export function isEstimate(row: Row, figure: Figure): boolean | undefined {
  if (isCount(figure)) return figure === "slow" && row.slow > 0 && isSampled(row);
  const dependsOnCallees = figure === "self" || ((figure === "wait" || figure === "busy") && pauses(row));
  return isSampled(row) || (dependsOnCallees && row.notes?.includes("sampled-callee"));
}

/**
 * A row's figure for people. `~` stands before an estimate, `>` before the time of calls that were timed only to their
 * return, and `-` where there is no figure.
 */
export function formatFigure(row: Row, figure: Figure): string {
  const value = figureOf(row, figure);
  if (isCount(figure)) return marked(isEstimate(row, figure), `${value}`);
  if (value === null || row.histogram.length === 0 || (figure === "wait" && !pauses(row))) return "-";
  const time = formatDuration(value < LEAST_WAIT_MS && figure === "wait" ? 0 : value, row.unit);
  const isCutShort = isUnfollowed(row) && figure !== "self" && figure !== "block";
  return isCutShort ? `>${time}` : marked(isEstimate(row, figure), time);
}

export function hasWait(rows: Row[]): boolean {
  return rows.some((row) => Number(waitOf(row)) >= LEAST_WAIT_MS);
}

/** False for a column that would say nothing about these rows. */
export function isWorthShowing(rows: Row[], figure: Figure): boolean {
  return figure === "slow" ? rows.some((row) => row.slow) : (figure !== "wait" && figure !== "busy") || hasWait(rows);
}

/** The name, the figures that are worth showing, and the place. `quote` sets off names and files, for markup. */
export function rowColumns(rows: Row[], figures: Figure[], quote: (text: string) => string = String): Column<Row>[] {
  const shown = figures.filter((figure) => isWorthShowing(rows, figure));
  return [
    { title: "function", cell: (row) => quote(rowName(row)), cut: "end" },
    ...shown.map((title) => ({ title, cell: (row: Row) => formatFigure(row, title) })),
    { title: "where", cell: (row) => quote(formatPlace(row)), cut: "start" },
  ];
}
