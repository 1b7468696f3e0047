import { formatName } from "../../runtime/format.ts";
import { formatTime, remarks } from "../../runtime/table.ts";
import type { Row } from "../../runtime/types.ts";
import { code, type MarkdownColumn, markdownTable } from "../markdown.ts";

const TIMES = ["totalMs", "selfMs", "meanMs", "p50Ms", "p90Ms", "p99Ms", "maxMs"] as const;

function nameOf(row: Row): string {
  return code(formatName(row.name, row.by));
}

export function* markdown(rows: Row[]): Generator<string> {
  if (rows.length === 0) {
    yield "No timed call has finished.\n";
    return;
  }
  const columns: MarkdownColumn<Row>[] = [
    { title: "function", cell: nameOf, text: true },
    { title: "calls", cell: (row) => row.calls },
    { title: "errors", cell: (row) => row.errors },
    ...(rows.some((row) => row.slow) ? [{ title: "slow", cell: (row: Row) => row.slow }] : []),
    ...TIMES.map((field) => ({ title: field.slice(0, -2), cell: (row: Row) => formatTime(row, field) })),
    { title: "where", cell: (row) => code(`${row.file}:${row.line}`), text: true },
  ];
  yield* markdownTable(columns, rows);
  const footnotes = new Set(rows.flatMap((row) => remarks(row).map((text) => `- ${nameOf(row)}: ${text}\n`)));
  if (footnotes.size > 0) yield "\n";
  yield* footnotes;
}
