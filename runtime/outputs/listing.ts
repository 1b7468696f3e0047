import { hasStatements } from "../model/lines.ts";
import type { Snapshot } from "../model/types.ts";
import { print, terminal } from "../platform/host.ts";
import { headingFor } from "../platform/layout.ts";
import { formatLeftOut } from "../text/format.ts";
import { wrap } from "../text/grid.ts";
import { NO_LINES, renderListings } from "../text/listing.ts";
import { footnotes } from "../text/notes.ts";
import { byCost, MOST_ROWS } from "../text/table.ts";
import type { Output } from "./output.ts";
import { printWhenDue } from "./table.ts";

const ALL_LINES_HINT =
  "To see all, set TIMED=json:timings.json and run `timed report timings.json --format lines --top all`.";

/** `pause-lines` is for beside the table, and leaves out what that has. */
export type ListingWord = "lines" | "pause-lines";

export function printListings(snapshot: Snapshot, word: ListingWord, thread?: string): void {
  const screen = terminal();
  const isAlone = word === "lines";
  const rows = byCost(snapshot).functions.filter((row) => row.lines && (isAlone || !hasStatements(row)));
  const shown = rows.slice(0, screen.isTerminal ? MOST_ROWS : Infinity);
  const hidden = rows.length - shown.length;
  const notes = [
    ...(isAlone && rows.length === 0 ? [NO_LINES] : []),
    ...(hidden > 0 ? [`${formatLeftOut(hidden, rows.length, "functions")} ${ALL_LINES_HINT}`] : []),
    ...(isAlone ? footnotes(snapshot, []) : []),
  ];
  const lines = [...renderListings(shown, screen).slice(1), ...notes.flatMap((text) => wrap(text, screen.width))];
  if (lines.length > 0) print(headingFor(thread) + lines.join("\n"));
}

export function listingOutput(word: ListingWord): Output {
  return { destination: { print: word }, write: printWhenDue((figures) => printListings(figures, word)) };
}
