// The formats for a terminal.
import type { Snapshot } from "../../runtime/model/types.ts";
import { formatLeftOut } from "../../runtime/text/format.ts";
import { wrap } from "../../runtime/text/grid.ts";
import { listingsUnder, NO_LINES, renderListings } from "../../runtime/text/listing.ts";
import { footnotes } from "../../runtime/text/notes.ts";
import { hasWait, renderTable } from "../../runtime/text/table.ts";
import { renderTree } from "../../runtime/text/tree.ts";
import type { View } from "./render.ts";
import { isOfTimedRun, runNotes } from "./run-notes.ts";
import { SEE_ALL } from "./top.ts";
import { treeOf } from "./tree.ts";
import { uncoveredNotes } from "./tree-notes.ts";

function paragraph(notes: string[], { terminal }: View): string[] {
  return notes.length > 0 ? ["", ...notes.flatMap((text) => wrap(text, terminal.width))] : [];
}

export function table(snapshot: Snapshot, view: View): string[] {
  const { terminal, top = Infinity, codeOf } = view;
  const limit = { rows: top, hint: SEE_ALL };
  const rows = snapshot.functions.slice(0, top);
  const listings = listingsUnder(rows, terminal, codeOf);
  if (!isOfTimedRun(snapshot, view)) return [renderTable(snapshot, terminal, limit), listings, "\n"];
  // The account moves from the table's own notes to the head of the profile's.
  const grid = renderTable({ ...snapshot, run: undefined }, terminal, limit);
  const notes = runNotes(snapshot, view, hasWait(rows));
  return [[grid, ...paragraph(notes, view)].join("\n"), listings, "\n"];
}

export function lines(snapshot: Snapshot, view: View): string[] {
  const { terminal, top = Infinity, codeOf } = view;
  const rows = snapshot.functions.filter((row) => row.lines?.length);
  const leftOut = rows.length > top ? [`${formatLeftOut(rows.length - top, rows.length, "functions")} ${SEE_ALL}`] : [];
  const all = [
    ...(rows.length > 0
      ? renderListings(rows.slice(0, top), terminal, codeOf).slice(1)
      : wrap(NO_LINES, terminal.width)),
    ...paragraph([...leftOut, ...runNotes(snapshot, view, hasWait(rows)), ...footnotes(snapshot, [])], view),
  ];
  return all.map((line) => `${line}\n`);
}

export function tree(snapshot: Snapshot, view: View): string[] {
  const { terminal, top = Infinity } = view;
  const nodes = treeOf(snapshot);
  const notes = [...(nodes.length > top ? [SEE_ALL] : []), ...uncoveredNotes(snapshot), ...footnotes(snapshot, [])];
  const all = [
    renderTree(nodes, terminal, top),
    ...notes.flatMap((text) => wrap(text, terminal.width)),
    ...paragraph(runNotes(snapshot, view, hasWait(snapshot.functions)), view),
  ];
  return all.map((line) => `${line}\n`);
}
