import { snapshot } from "../calls/snapshot.ts";
import type { Snapshot } from "../model/types.ts";
import { upgraded } from "../model/upgrade.ts";
import { terminal } from "../platform/host.ts";
import { listingsUnder } from "../text/listing.ts";
import { byCost, renderTable } from "../text/table.ts";

/** The table, costliest function first, fitted to the terminal and without colour. */
export function report(of: Snapshot = snapshot()): string {
  const sorted = byCost(upgraded(of));
  const screen = { width: terminal().width, color: false };
  return renderTable(sorted, screen) + listingsUnder(sorted.functions, screen);
}
