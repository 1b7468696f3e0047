import type { Row, Snapshot } from "../../runtime/model/types.ts";
import { formatPlace, rowName } from "../../runtime/text/format.ts";
import { footnotes } from "../../runtime/text/notes.ts";
import { formatSlow, hasWait } from "../../runtime/text/table.ts";
import { code, type MarkdownColumn, markdownTable } from "../markdown.ts";
import type { View } from "./render.ts";
import { runNotes } from "./run-notes.ts";
import { type TimeColumn, timeText } from "./times.ts";
import { topRows } from "./top.ts";

function columnsFor(rows: Row[]): MarkdownColumn<Row>[] {
  const pauses: TimeColumn[] = hasWait(rows) ? ["busy", "wait"] : [];
  const times: TimeColumn[] = ["total", "self", ...pauses, "mean", "p50", "p90", "p99", "max"];
  return [
    { title: "function", cell: (row) => code(rowName(row)), text: true },
    { title: "calls", cell: (row) => row.calls },
    { title: "errors", cell: (row) => row.errors },
    ...(rows.some((row) => row.slow) ? [{ title: "slow", cell: formatSlow }] : []),
    ...times.map((title) => ({ title, cell: (row: Row) => timeText(row, title) })),
    { title: "where", cell: (row) => code(formatPlace(row)), text: true },
  ];
}

export function* markdown(snapshot: Snapshot, view: View): Generator<string> {
  const { rows, leftOut } = topRows(snapshot.functions, view.top);
  yield* rows.length > 0 ? markdownTable(columnsFor(rows), rows) : ["No timed call has finished.\n"];
  const notes = [
    ...(leftOut ? [leftOut] : []),
    ...runNotes(snapshot, view, hasWait(rows), code),
    ...footnotes(snapshot, rows, code),
  ];
  if (notes.length > 0) yield "\n";
  for (const note of notes) yield `- ${note}\n`;
}
