// Lays out the table for this thread's stderr.
import type { Snapshot } from "../model/types.ts";
import { listingsUnder } from "../text/listing.ts";
import { MOST_ROWS, renderTable } from "../text/table.ts";
import { terminal, threadName } from "./host.ts";

const ALL_ROWS_HINT = "To see all, set TIMED=json:timings.json and run `timed report timings.json --top all`.";

export function headingFor(thread: string | undefined = threadName()): string {
  return thread ? `\nts-timed, ${thread}:\n` : "\n";
}

export function layOut(snapshot: Snapshot, isDefault?: boolean, thread?: string): string {
  const screen = terminal();
  const limit = isDefault || screen.isTerminal ? { rows: MOST_ROWS, hint: ALL_ROWS_HINT } : undefined;
  return (
    headingFor(thread) +
    renderTable(snapshot, screen, limit) +
    listingsUnder(snapshot.functions.slice(0, limit?.rows), screen)
  );
}

// See `layout.browser.ts`.
export function needFullTable(): void {}
export function needListings(): void {}
