// A bundle that times only plain functions is spared the full table's code, which is 1 kB after compression.
import type { Snapshot } from "../model/types.ts";
import { listingsUnder } from "../text/listing.ts";
import { renderPlainTable } from "../text/plain-table.ts";
import { renderTable } from "../text/table.ts";
import { terminal } from "./host.browser.ts";
import { shared } from "./shared.ts";

const layout = shared<{ render(snapshot: Snapshot): string; listings?: typeof listingsUnder }>("layout", {
  render: renderPlainTable,
});

export function headingFor(): string {
  return "";
}

export function layOut(snapshot: Snapshot): string {
  return layout.render(snapshot);
}

/** Called by each kind of site whose rows the plain table could not show. */
export function needFullTable(): void {
  layout.render = (snapshot) =>
    renderTable(snapshot, terminal()) + (layout.listings?.(snapshot.functions, terminal()) ?? "");
}

/** Called for the tag option `lines`. */
export function needListings(): void {
  layout.listings = listingsUnder;
}
