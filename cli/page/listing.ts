// The lines of an open row.
import type { Row } from "../../runtime/model/types.ts";
import { describeBasis, type Entry, entriesOf, figuresOf, listingNotes, TITLES } from "../../runtime/text/listing.ts";
import { type Child, clipped, el, widthOf } from "./dom.ts";
import { percent } from "./words.ts";

export function listing(row: Row, code: string[] | undefined): Child {
  const entries = entriesOf(row, code);
  const figures = figuresOf(row);
  const line = (entry: Entry): Child =>
    el(
      entry.line ? "div" : "div.caption",
      el("span.number", entry.line),
      clipped("span.name", entry.text),
      ...figures.map((figure) => el("span.figure", entry[figure])),
      el("span.figure", percent(entry.share) + (entry.isCostly ? "*" : "")),
      el("span", entry.share > 0 && el("span.bar", widthOf(entry.share))),
    );
  const titles = [...figures.map((figure) => TITLES[figure]), "share"].map((title) => el("span.figure", title));
  const grid = el(
    "div.lines",
    { style: { "--figures": titles.length } },
    el("div.titles", el("span.number", "line"), el("span", code ? "source" : "what"), ...titles, el("span")),
    ...entries.map(line),
  );
  const basis = `Times and shares are of ${describeBasis(row)}.`;
  return el(
    "div.listing",
    grid,
    ...[basis, ...listingNotes(row, entries, !code)].map((text) => text && el("p.caption", text)),
  );
}
