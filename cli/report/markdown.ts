import type { Snapshot } from "../../runtime/model/types.ts";
import { COUNTS, type Figure, hasWait, rowColumns, SUMS } from "../../runtime/text/columns.ts";
import { footnotes } from "../../runtime/text/notes.ts";
import { code, markdownTable } from "../markdown.ts";
import type { View } from "./render.ts";
import { runNotes } from "./run-notes.ts";
import { topRows } from "./top.ts";

const SHOWN: Figure[] = [...COUNTS, ...SUMS, "mean", "p50", "p90", "p99", "max"];

export function* markdown(snapshot: Snapshot, view: View): Generator<string> {
  const { rows, leftOut } = topRows(snapshot.functions, view.top);
  yield* rows.length > 0 ? markdownTable(rowColumns(rows, SHOWN, code), rows) : ["No timed call has finished.\n"];
  const notes = [...leftOut, ...runNotes(snapshot, view, hasWait(rows), code), ...footnotes(snapshot, rows, code)];
  if (notes.length > 0) yield "\n";
  for (const note of notes) yield `- ${note}\n`;
}
