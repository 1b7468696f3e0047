// The lines of an open row.
import type { Row } from "../../runtime/model/types.ts";
import { describeBasis, type Entry, entriesOf, figuresOf, listingNotes, TITLES } from "../../runtime/text/listing.ts";
import { clipped, el, withWidth } from "./dom.ts";
import { percent } from "./words.ts";

export function listing(row: Row, code: string[] | undefined): HTMLElement {
  const entries = entriesOf(row, code);
  const figures = figuresOf(row);
  const line = (entry: Entry): HTMLElement =>
    el(
      entry.line ? "div" : "div.caption",
      el("span.number", entry.line),
      clipped("span.name", entry.text),
      ...figures.map((figure) => el("span.figure", entry[figure])),
      el("span.figure", percent(entry.share) + (entry.isCostly ? "*" : "")),
      el("span", entry.share > 0 && withWidth(entry.share, el("span.bar"))),
    );
  const titles = [...figures.map((figure) => TITLES[figure]), "share"].map((title) => el("span.figure", title));
  const grid = el(
    "div.lines",
    el("div.titles", el("span.number", "line"), el("span", code ? "source" : "what"), ...titles, el("span")),
    ...entries.map(line),
  );
  grid.style.setProperty("--figures", `${titles.length}`);
  const basis = `Times and shares are of ${describeBasis(row)}.`;
  return el("div.listing", grid, ...[basis, ...listingNotes(row, entries, !code)].map((text) => el("p.caption", text)));
}
