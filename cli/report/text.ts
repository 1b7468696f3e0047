// The formats for a terminal.
import type { Snapshot } from "../../runtime/model/types.ts";
import { wrap } from "../../runtime/text/grid.ts";
import { footnotes } from "../../runtime/text/notes.ts";
import { renderTable } from "../../runtime/text/table.ts";
import { renderTree } from "../../runtime/text/tree.ts";
import type { View } from "./render.ts";
import { SEE_ALL } from "./top.ts";
import { treeOf } from "./tree.ts";
import { uncoveredNotes } from "./tree-notes.ts";

export function table(snapshot: Snapshot, { terminal, top }: View): string[] {
  return [renderTable(snapshot, terminal, { rows: top ?? Infinity, hint: SEE_ALL }), "\n"];
}

export function tree(snapshot: Snapshot, { terminal, top = Infinity }: View): string[] {
  const nodes = treeOf(snapshot);
  const notes = [...(nodes.length > top ? [SEE_ALL] : []), ...uncoveredNotes(snapshot), ...footnotes(snapshot, [])];
  const lines = [renderTree(nodes, terminal, top), ...notes.flatMap((text) => wrap(text, terminal.width))];
  return lines.map((line) => `${line}\n`);
}
