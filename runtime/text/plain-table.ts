// The table for rows of plain functions with no option that adds a figure. It is a quarter of the code of `table.ts`.
import type { Snapshot } from "../model/types.ts";
import { formatDuration, formatPlace, rowName } from "./format.ts";
import { CLOCK_STEP_NOTE, NO_CALLS, UNFOLLOWED_PROMISE } from "./phrases.ts";

const TIMES = ["total", "self", "mean", "p50", "p99", "max"] as const;

export function renderPlainTable({ functions }: Snapshot): string {
  const grid = [
    ["function", "calls", "errors", ...TIMES, "where"],
    ...functions.map((row) => [
      rowName(row),
      `${row.calls}`,
      `${row.errors}`,
      ...TIMES.map(
        (time) => (row.notes && time !== "self" ? ">" : "") + formatDuration(row[`${time}Ms`] as number, row.unit),
      ),
      formatPlace(row),
    ]),
  ];
  const widths = grid[0].map((_, column) => grid.reduce((most, cells) => Math.max(most, cells[column].length), 0));
  const pad = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[0]) : column > 8 ? cell : cell.padStart(widths[column]);
  const notes = functions.flatMap((row) =>
    row.notes ? `\n${rowName(row)}: ${UNFOLLOWED_PROMISE} (${formatPlace(row)})` : [],
  );
  if (functions.some((row) => row.histogram[0][0] === 0)) notes.push(`\n${CLOCK_STEP_NOTE}`);
  const lines = grid.map((cells) => cells.map(pad).join("  "));
  return functions.length > 0 ? [...lines, notes.join("")].join("\n").trimEnd() : NO_CALLS;
}
