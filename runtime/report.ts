import { terminal } from "./host.ts";
import { rowsOf } from "./merge.ts";
import { snapshot } from "./snapshot.ts";
import { byCost, renderTable } from "./table.ts";
import type { Snapshot } from "./types.ts";

/** The table, costliest function first, fitted to the terminal and without colour. */
export function report(of: Snapshot = snapshot()): string {
  return renderTable(byCost(rowsOf(of)), { width: terminal().width, color: false });
}
