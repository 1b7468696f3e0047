import { printable } from "../../runtime/format.ts";
import { sampleCount } from "../../runtime/histogram.ts";
import type { ByValue, Row } from "../../runtime/types.ts";

const TIMES = ["totalMs", "selfMs", "meanMs", "minMs", "p50Ms", "p90Ms", "p99Ms", "maxMs"] as const;

const COLUMNS: [title: string, value: (row: Row) => ByValue][] = [
  ["name", (row) => row.name],
  ["by", (row) => row.by],
  ["file", (row) => row.file],
  ["line", (row) => row.line],
  ["calls", (row) => row.calls],
  ["timedCalls", (row) => sampleCount(row.histogram)],
  ["errors", (row) => row.errors],
  ["slow", (row) => row.slow],
  ...TIMES.map((field): (typeof COLUMNS)[0] => [field, (row) => (row.histogram.length > 0 ? row[field] : null)]),
  ["labels", (row) => (Object.keys(row.labels).length > 0 ? JSON.stringify(row.labels) : null)],
  ["notes", (row) => row.notes?.join(" ") ?? null],
];

function cell(value: ByValue): string {
  if (typeof value !== "string") return String(value ?? "");
  const text = value.split("\n").map(printable).join("\n");
  // A spreadsheet runs a cell that begins with one of these as a formula, quoted or not.
  const guard = /^\s*[=+\-@＝＋－＠]/.test(text) ? "'" : "";
  return `"${guard}${text.replaceAll('"', '""')}"`;
}

export function* csv(rows: Row[]): Generator<string> {
  yield `${COLUMNS.map(([title]) => title).join()}\n`;
  for (const row of rows) yield `${COLUMNS.map(([, value]) => cell(value(row))).join()}\n`;
}
