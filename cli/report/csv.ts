import { blockingRows } from "../../runtime/model/blocking.ts";
import { waitOf } from "../../runtime/model/figures.ts";
import { sampleCount } from "../../runtime/model/histogram.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { ByValue, Row, Snapshot } from "../../runtime/model/types.ts";
import { printable } from "../../runtime/text/format.ts";
import { emptyRow } from "../snapshots/empty-row.ts";
import type { View } from "./render.ts";
import { briefRunNotes } from "./run-notes.ts";
import { topRows } from "./top.ts";

const TIMES = ["totalMs", "selfMs", "meanMs", "minMs", "p50Ms", "p90Ms", "p99Ms", "maxMs"] as const;
const BUSY_TIMES = ["selfBusyMs", "busyMs", "waitMs", "maxBlockMs"] as const;

type CsvColumn = [title: string, value: (row: Row, unfinished: number, blocks: boolean) => ByValue];

function time(field: (typeof TIMES | typeof BUSY_TIMES)[number]): CsvColumn {
  return [field, (row) => (row.histogram.length === 0 ? null : field === "waitMs" ? waitOf(row) : row[field])];
}

/** New columns go at the end, for the sake of readers that count them. */
const COLUMNS: CsvColumn[] = [
  ["name", (row) => row.name],
  ["by", (row) => row.by],
  ["file", (row) => row.file],
  ["line", (row) => row.line],
  ["calls", (row) => row.calls],
  ["timedCalls", (row) => sampleCount(row.histogram)],
  ["errors", (row) => row.errors],
  ["slow", (row) => row.slow],
  ...TIMES.map(time),
  ["labels", (row) => (Object.keys(row.labels).length > 0 ? JSON.stringify(row.labels) : null)],
  ["notes", (row) => row.notes?.join(" ") ?? null],
  ...BUSY_TIMES.map(time),
  ["blocksLoop", (_, __, blocks) => blocks],
  ["context", (row) => row.context ?? null],
  ["unfinished", (_, unfinished) => unfinished],
  ["sourceFile", (row) => row.source?.file ?? null],
  ["sourceLine", (row) => row.source?.line ?? null],
];

function cell(value: ByValue): string {
  if (typeof value !== "string") return String(value ?? "");
  const text = value.split("\n").map(printable).join("\n");
  // A spreadsheet runs a cell that begins with one of these as a formula, quoted or not.
  const guard = /^\s*[=+\-@＝＋－＠]/.test(text) ? "'" : "";
  return `"${guard}${text.replaceAll('"', '""')}"`;
}

export function* csv(snapshot: Snapshot, view: View): Generator<string> {
  const { functions, unfinished = [] } = snapshot;
  const { rows, leftOut } = topRows(functions, view.top);
  for (const note of [...(leftOut ? [leftOut] : []), ...briefRunNotes(snapshot, view)]) view.warn(note);
  const unlisted = new Map(unfinished.map((place) => [placeKey(place), place]));
  const blocking = blockingRows(functions);
  // A function with `by` has many rows. Only its first has the count, so that the column adds up.
  const line = (row: Row): string => {
    const key = placeKey(row);
    const cells = COLUMNS.map(([, value]) => cell(value(row, unlisted.get(key)?.calls ?? 0, blocking.has(row))));
    unlisted.delete(key);
    return `${cells.join()}\n`;
  };
  yield `${COLUMNS.map(([title]) => title).join()}\n`;
  for (const row of rows) yield line(row);
  for (const place of unlisted.values()) yield line(emptyRow(place));
}
