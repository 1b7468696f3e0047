import type { Snapshot } from "../model/types.ts";
import { print, terminal } from "../platform/host.ts";
import { headingFor } from "../platform/layout.ts";
import { MOST_ROWS } from "../text/table.ts";
import { renderTree } from "../text/tree.ts";
import type { Output } from "./output.ts";
import { printWhenDue } from "./table.ts";

const ALL_PATHS_HINT =
  "To see all, set TIMED=tree,json:timings.json and run `timed report timings.json --format tree --top all`.";

export function printTree({ tree = [] }: Snapshot, thread?: string): void {
  const screen = terminal();
  const paths = screen.isTerminal ? MOST_ROWS : Infinity;
  print(headingFor(thread) + renderTree(tree, screen, paths) + (tree.length > paths ? `\n${ALL_PATHS_HINT}` : ""));
}

export function treeTextOutput(): Output {
  return { destination: { print: "tree" }, write: printWhenDue(printTree) };
}
