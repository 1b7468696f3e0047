import { blockOf } from "../../runtime/model/figures.ts";
import type { Row } from "../../runtime/model/types.ts";
import { formatDuration } from "../../runtime/text/format.ts";
import { formatTime } from "../../runtime/text/table.ts";
import type { Column } from "./sort.ts";

export type TimeColumn = Exclude<Column, "function" | "where" | "calls" | "errors" | "slow">;

/** A row's time by the title of its column. */
export function timeText(row: Row, column: TimeColumn): string {
  if (column !== "block") return formatTime(row, `${column}Ms`);
  const ms = blockOf(row);
  return ms === null || row.histogram.length === 0 ? "-" : formatDuration(ms, row.unit);
}
