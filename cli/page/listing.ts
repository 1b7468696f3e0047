// The lines of an open row.
import type { Place } from "../../runtime/model/types.ts";
import { describeBasis, type Entry, entriesOf, figureColumns, listingNotes } from "../../runtime/text/listing.ts";
import type { PageRow } from "../report/html.ts";
import { type Child, clipped, el, widthOf } from "./dom.ts";
import { percent } from "./words.ts";

export function listing(row: PageRow, pick: (place: Place) => void): Child {
  const entries = entriesOf(row, row.code);
  const figures = figureColumns(row);
  const text = ({ text, place }: Entry): Child =>
    place ? el("button.name.clipped", { title: text, onClick: () => pick(place) }, text) : clipped("span.name", text);
  const line = (entry: Entry): Child =>
    el(
      entry.line ? "div" : "div.caption",
      el("span.number", entry.line),
      text(entry),
      ...figures.map(({ cell }) => el("span.figure", cell(entry))),
      el("span.figure", percent(entry.share) + (entry.isCostly ? "*" : "")),
      el("span", entry.share > 0 && el("span.bar", widthOf(entry.share))),
    );
  const titles = [...figures.map(({ title }) => title), "share"].map((title) => el("span.figure", title));
  const grid = el(
    "div.lines",
    { style: { "--figures": titles.length } },
    el("div.titles", el("span.number", "line"), el("span", row.code ? "source" : "what"), ...titles, el("span")),
    ...entries.map(line),
  );
  const notes = [`Times and shares are of ${describeBasis(row)}.`, ...listingNotes(row, entries, !row.code)];
  return el("div.listing", grid, ...notes.map((text) => text && el("p.caption", text)));
}
