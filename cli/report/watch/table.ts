// The table of `--watch`.
import { sumOf } from "../../../runtime/model/figures.ts";
import { groupsOf } from "../../../runtime/model/group.ts";
import { combineRows, rowKey } from "../../../runtime/model/merge.ts";
import type { Row } from "../../../runtime/model/types.ts";
import { COUNTS, type Figure, figureOf, isEstimate, rowColumns, SUMS } from "../../../runtime/text/columns.ts";
import { marked, type Terminal } from "../../../runtime/text/format.ts";
import { type Column as GridColumn, renderGrid } from "../../../runtime/text/grid.ts";
import { type Column, ORDERS } from "../sort.ts";
import type { Interval } from "./follow.ts";

const FIGURES: Figure[] = ["calls", "errors", "self", "p50", "p90", "p99", "max"];
const DROPPABLE = ["max", "p90", "where", "self", "errors", "errors/s", "p99"];

/** The row of an interval has its counts and sums for each second too. */
interface RatedRow extends Row {
  rates?: Partial<Record<Column, number>>;
}

/** Threads write at different moments, so each one's sums are divided by its own interval before they are added. */
export function ratedRows(intervals: Interval[]): RatedRow[] {
  const parts = intervals.flatMap(({ rows, ms }) => rows.map((row) => ({ row, ms })));
  return groupsOf(parts, ({ row }) => rowKey(row)).map((group) => {
    const rateOf = (figure: Figure): number =>
      sumOf(group, ({ row, ms }) => (Number(figureOf(row, figure)) * 1000) / ms);
    const rates = Object.fromEntries([...COUNTS, ...SUMS].map((figure) => [figure, rateOf(figure)]));
    return { ...combineRows(group.map(({ row }) => row)), rates };
  });
}

export function inOrder(rows: RatedRow[], column: Column): RatedRow[] {
  return rows.toSorted((a, b) => (b.rates?.[column] ?? 0) - (a.rates?.[column] ?? 0) || ORDERS[column](a, b));
}

function formatRate(rate = 0): string {
  return rate >= 100 ? rate.toFixed(0) : rate > 0 ? rate.toPrecision(3) : "0";
}

function formatSelfShare(row: RatedRow): string {
  return row.selfBusyMs === null
    ? "-"
    : marked(isEstimate(row, "self"), `${(Number(row.rates?.self) / 10).toFixed(1)}%`);
}

const RATE_COLUMNS: Record<string, GridColumn<RatedRow>> = {
  calls: { title: "calls/s", cell: (row) => formatRate(row.rates?.calls) },
  errors: { title: "errors/s", cell: (row) => formatRate(row.rates?.errors) },
  self: { title: "self", cell: formatSelfShare },
};

export function watchTable(rows: RatedRow[], terminal: Terminal): string[] {
  if (rows.length === 0) return [];
  const columns = rowColumns(rows, FIGURES).map((column) => (rows[0].rates && RATE_COLUMNS[column.title]) ?? column);
  const unneeded = rows.some((row) => row.errors) ? [] : ["errors", "errors/s"];
  return renderGrid(columns, rows, terminal, [...unneeded, ...DROPPABLE]);
}
