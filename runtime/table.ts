import { formatDuration, formatName, printable } from "./format.ts";
import { type GridColumn, renderGrid, wrap } from "./grid.ts";
import { sampleCount } from "./histogram.ts";
import type { Terminal } from "./host.browser.ts";
import type { Note, Row } from "./types.ts";

const NOTE_TEXT: Record<Note, string> = {
  "returns-promise": "returns a promise: add `await` to the tag",
  "returns-thenable": "returns a non-native thenable: timed only to the return",
  "sampled-callee": "calls a sampled function: self time is an estimate",
};

function isSampled(row: Row): boolean {
  return sampleCount(row.histogram) < row.calls;
}

/** What a reader has to know about a row's figures. */
export function remarks(row: Row): string[] {
  const sampling = isSampled(row)
    ? [`${sampleCount(row.histogram)} of ${row.calls} calls timed: ~ marks an estimate`]
    : [];
  return [...(row.notes ?? []).map((note) => NOTE_TEXT[note] ?? printable(note)), ...sampling];
}

export type TimeField = "totalMs" | "selfMs" | "meanMs" | "minMs" | "maxMs" | "p50Ms" | "p90Ms" | "p99Ms";

/** A row's time for people: `~` before an estimate, and `-` where there is no figure. */
export function formatTime(row: Row, field: TimeField): string {
  const ms = row[field];
  if (ms === null || row.histogram.length === 0) return "-";
  const estimated =
    (/^(total|self|mean)/.test(field) && isSampled(row)) ||
    (field === "selfMs" && row.notes?.includes("sampled-callee"));
  return (estimated ? "~" : "") + formatDuration(ms, row.unit);
}

export function byCost(rows: Row[]): Row[] {
  return [...rows].sort((a, b) => b.totalMs - a.totalMs);
}

/** The rows in the order given, and under them any remarks. */
export function renderTable(rows: Row[], terminal: Terminal): string {
  if (rows.length === 0) return "ts-timed: no timed call has finished.";
  const cells = (title: string, cell: (row: Row) => string | number): string[] => [
    title,
    ...rows.map((row) => String(cell(row))),
  ];
  const time = (field: TimeField, dropOrder?: number): GridColumn => ({
    cells: cells(field.slice(0, -2), (row) => formatTime(row, field)),
    dropOrder,
  });
  const columns: GridColumn[] = [
    { cells: cells("function", (row) => formatName(row.name, row.by)), cut: "end" },
    { cells: cells("calls", (row) => row.calls) },
    { cells: cells("errors", (row) => row.errors), dropOrder: rows.some((row) => row.errors) ? 8 : 1 },
    ...(rows.some((row) => row.slow) ? [{ cells: cells("slow", (row) => row.slow), dropOrder: 6 }] : []),
    time("totalMs"),
    time("selfMs", 7),
    time("meanMs", 3),
    time("p50Ms", 5),
    time("p99Ms", 4),
    time("maxMs", 2),
    { cells: cells("where", (row) => `${printable(row.file)}:${row.line}`), cut: "start", dropOrder: 9 },
  ];
  const footnotes = new Set(
    rows.flatMap((row) => remarks(row).map((text) => `${formatName(row.name, row.by)}: ${text}`)),
  );
  if (rows.some((row) => row.histogram[0]?.[0] === 0)) footnotes.add("Some calls were shorter than the clock's step.");
  const footer = [...footnotes].flatMap((text) => wrap(text, terminal.width));
  return [...renderGrid(columns, terminal), ...(footer.length > 0 ? ["", ...footer] : [])].join("\n");
}
