// What the words `table`, `lines` and `tree` print.
import { hasStatements } from "../model/lines.ts";
import type { Snapshot } from "../model/types.ts";
import { formatLeftOut, type Terminal } from "../text/format.ts";
import { wrap } from "../text/grid.ts";
import { ioLister } from "../text/io-lines.ts";
import { listingsUnder, NO_LINES, renderListings } from "../text/listing.ts";
import { footnotes } from "../text/notes.ts";
import { byCost, MOST_ROWS, renderTable } from "../text/table.ts";
import { renderTree } from "../text/tree.ts";
import { waitNotes } from "../text/wait-notes.ts";

export interface Setting {
  /** All words in the list, except those that are no output. */
  kinds: Set<string>;
  isDefault: boolean | undefined;
  screen: Terminal;
}

function toSeeAll(words: string, flags: string): string {
  return `To see all, set TIMED=${words}:timings.json and run \`timed report timings.json ${flags}--top all\`.`;
}

export function tableText(snapshot: Snapshot, { isDefault, screen }: Setting): string {
  const sorted = byCost(snapshot);
  const limit = isDefault || screen.isTerminal ? { rows: MOST_ROWS, hint: toSeeAll("json", "") } : undefined;
  return renderTable(sorted, screen, limit) + listingsUnder(sorted.functions.slice(0, limit?.rows), screen);
}

/** Beside the table, this leaves out what the table has: the notes, and the functions with the tag option `lines`. */
export function linesText(snapshot: Snapshot, { kinds, screen }: Setting): string {
  const isAlone = !kinds.has("table");
  const rows = byCost(snapshot).functions.filter((row) => row.lines && (isAlone || !hasStatements(row)));
  const shown = rows.slice(0, screen.isTerminal ? MOST_ROWS : Infinity);
  const hidden = rows.length - shown.length;
  const notes = [
    isAlone && rows.length === 0 && NO_LINES,
    hidden > 0 && `${formatLeftOut(hidden, rows.length, "functions")} ${toSeeAll("json", "--format lines ")}`,
    ...(isAlone ? footnotes(snapshot, []) : []),
  ];
  return [...renderListings(shown.map(ioLister(snapshot)), screen).slice(1), ...wrap(notes, screen)].join("\n");
}

/** The tree is printed if `tree` stands alone or beside other text. Beside only a file, it is recorded for that file. */
export function treeText(snapshot: Snapshot, { kinds, screen }: Setting): string {
  const { tree = [] } = snapshot;
  const isAlone = kinds.size === 1;
  if (!isAlone && !kinds.has("table") && !kinds.has("lines")) return "";
  const paths = screen.isTerminal ? MOST_ROWS : Infinity;
  const hint = tree.length > paths ? [toSeeAll("tree,json", "--format tree ")] : [];
  // The table and the lines print the notes on waits too.
  const waits = isAlone ? wrap(waitNotes(snapshot, String), screen) : [];
  return [renderTree(tree, screen, paths), ...hint, ...waits].join("\n");
}
