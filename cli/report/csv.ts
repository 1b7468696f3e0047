import { blockingRows } from "../../runtime/model/blocking.ts";
import { waitOf } from "../../runtime/model/figures.ts";
import { sampleCount } from "../../runtime/model/histogram.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { Row, Snapshot } from "../../runtime/model/types.ts";
import { printable } from "../../runtime/text/format.ts";
import { emptyRow } from "../snapshots/empty-row.ts";
import type { View } from "./render.ts";
import { briefRunNotes } from "./run-notes.ts";
import { topRows } from "./top.ts";

/** Fields of a row, and those that `lineOf` adds. New columns go at the end, for the sake of readers that count them. */
const TITLES =
  `name by file line calls timedCalls errors slow totalMs selfMs meanMs minMs p50Ms p90Ms p99Ms maxMs labels
  notes selfBusyMs busyMs waitMs maxBlockMs blocksLoop context unfinished sourceFile sourceLine kind`.split(/\s+/);

function cell(value: unknown): string {
  if (typeof value !== "string") return String(value ?? "");
  const text = value.split("\n").map(printable).join("\n");
  // A spreadsheet runs a cell that begins with one of these as a formula, quoted or not.
  const guard = /^\s*[=+\-@＝＋－＠]/.test(text) ? "'" : "";
  return `"${guard}${text.replaceAll('"', '""')}"`;
}

function lineOf(row: Row, unfinished: number, blocksLoop: boolean): string {
  const timedCalls = sampleCount(row.histogram);
  const labels = Object.keys(row.labels).length > 0 ? JSON.stringify(row.labels) : null;
  const source = { sourceFile: row.source?.file, sourceLine: row.source?.line };
  const notes = row.notes?.join(" ");
  const added = { timedCalls, labels, notes, waitMs: waitOf(row), blocksLoop, unfinished, ...source };
  const valueIn = (title: string): unknown => Reflect.get(title in added ? added : row, title);
  return `${TITLES.map((title) => (timedCalls === 0 && title.endsWith("Ms") ? "" : cell(valueIn(title)))).join()}\n`;
}

export function* csv(snapshot: Snapshot, view: View): Generator<string> {
  const { functions, unfinished = [] } = snapshot;
  const { rows, leftOut } = topRows(functions, view.top);
  for (const note of [...leftOut, ...briefRunNotes(snapshot, view)]) view.warn(note);
  const unlisted = new Map(unfinished.map((place) => [placeKey(place), place]));
  const blocking = blockingRows(functions);
  yield `${TITLES.join()}\n`;
  for (const row of rows) {
    const key = placeKey(row);
    yield lineOf(row, unlisted.get(key)?.calls ?? 0, blocking.has(row));
    // A function with `by` has many rows. Only its first has the count, so that the column adds up.
    unlisted.delete(key);
  }
  for (const place of unlisted.values()) yield lineOf(emptyRow(place), place.calls, false);
}
