import type { Row } from "../../runtime/model/types.ts";
import { formatTime } from "../../runtime/text/table.ts";
import type { Column } from "./sort.ts";

export type TimeColumn = Exclude<Column, "function" | "where" | "calls" | "errors" | "slow">;

/** A row's time by the title of its column. */
export function timeText(row: Row, column: TimeColumn): string {
  return formatTime(row, column === "block" ? "maxBlockMs" : `${column}Ms`);
}
