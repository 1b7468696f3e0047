// The formats for a terminal.
import type { Snapshot } from "../../runtime/model/types.ts";
import { hasWait } from "../../runtime/text/columns.ts";
import { paragraph, wrap } from "../../runtime/text/grid.ts";
import { ioLister } from "../../runtime/text/io-lines.ts";
import { listingsUnder, NO_LINES, renderListings } from "../../runtime/text/listing.ts";
import { footnotes } from "../../runtime/text/notes.ts";
import { renderTable } from "../../runtime/text/table.ts";
import { renderTree } from "../../runtime/text/tree.ts";
import { heaviestPaths, PATHS_NOTE, renderPaths } from "../profile/paths.ts";
import { hasMuchUntimedWork } from "../profile/work.ts";
import type { View } from "./render.ts";
import { isOfTimedRun, runNotes } from "./run-notes.ts";
import { SEE_ALL, topRows } from "./top.ts";
import { treeOf } from "./tree.ts";
import { hotNotes, uncoveredNotes } from "./tree-notes.ts";

export function table(snapshot: Snapshot, view: View): string[] {
  const { terminal, top = Infinity, codeOf } = view;
  const limit = { rows: top, hint: SEE_ALL };
  const rows = snapshot.functions.slice(0, top);
  const listings = listingsUnder(rows.map(ioLister(snapshot)), terminal, codeOf);
  if (!isOfTimedRun(snapshot, view)) return [renderTable(snapshot, terminal, limit), listings, "\n"];
  // The account moves from the table's own notes to the head of the profile's.
  const grid = renderTable({ ...snapshot, run: undefined }, terminal, limit);
  const notes = runNotes(snapshot, view, hasWait(rows));
  return [[grid, ...paragraph(notes, terminal)].join("\n"), listings, "\n"];
}

export function lines(snapshot: Snapshot, view: View): string[] {
  const { terminal, top, codeOf } = view;
  const all = snapshot.functions.filter((row) => row.lines?.length);
  const { rows, leftOut } = topRows(all, top, "functions");
  const listings =
    rows.length > 0
      ? renderListings(rows.map(ioLister(snapshot)), terminal, codeOf).slice(1)
      : wrap([NO_LINES], terminal);
  const hints = leftOut.map((text) => `${text} ${SEE_ALL}`);
  const notes = [...hints, ...runNotes(snapshot, view, hasWait(all)), ...footnotes(snapshot, [])];
  return [...listings, ...paragraph(notes, terminal)].map((line) => `${line}\n`);
}

function callerTree(snapshot: Snapshot, { terminal, top = Infinity }: View): string {
  const nodes = treeOf(snapshot);
  const notes = [nodes.length > top && SEE_ALL, ...hotNotes(nodes), ...uncoveredNotes(snapshot)];
  return [renderTree(nodes, terminal, top), ...wrap([...notes, ...footnotes(snapshot, [])], terminal)].join("\n");
}

/** The profile's heaviest paths follow the caller tree where that shows little, and stand for one that is empty. */
export function tree(snapshot: Snapshot, view: View): string[] {
  const { terminal, top = Infinity } = view;
  const { profile = [], tree: nodes = [] } = snapshot;
  const paths = nodes.length === 0 || hasMuchUntimedWork(snapshot) ? heaviestPaths(profile, top) : [];
  const parts = [
    (nodes.length > 0 || paths.length === 0) && callerTree(snapshot, view),
    paths.length > 0 && [...renderPaths(profile, paths, terminal), ...paragraph([PATHS_NOTE], terminal)].join("\n"),
  ];
  const ofRun = paragraph(runNotes(snapshot, view, hasWait(snapshot.functions)), terminal);
  return [parts.filter(Boolean).join("\n\n"), ...ofRun].map((line) => `${line}\n`);
}
