import type { Snapshot } from "../model/types.ts";
import { print, terminal } from "../platform/host.ts";
import { headingFor } from "../platform/layout.ts";
import { wrap } from "../text/grid.ts";
import { repeatNotes } from "../text/repeats.ts";
import { MOST_ROWS } from "../text/table.ts";
import { renderTree } from "../text/tree.ts";
import { type Output, outputs } from "./output.ts";
import { printWhenDue } from "./table.ts";

const ALL_PATHS_HINT =
  "To see all, set TIMED=tree,json:timings.json and run `timed report timings.json --format tree --top all`.";

export function printTree({ functions, tree = [] }: Snapshot, thread?: string): void {
  const screen = terminal();
  const paths = screen.isTerminal ? MOST_ROWS : Infinity;
  // The table and the lines have these notes, where they are printed too.
  const isAlone = !outputs.some(
    ({ destination }) => destination && "print" in destination && destination.print !== "tree",
  );
  const repeats = isAlone ? repeatNotes(functions).flatMap((text) => wrap(text, screen.width)) : [];
  const lines = [renderTree(tree, screen, paths), ...(tree.length > paths ? [ALL_PATHS_HINT] : []), ...repeats];
  print(headingFor(thread) + lines.join("\n"));
}

export function treeTextOutput(): Output {
  return { destination: { print: "tree" }, write: printWhenDue(printTree) };
}
