// What the reader should know before any figure: what blocked the event loop, hung, or waited row by row.
import type { Snapshot } from "../../runtime/model/types.ts";
import { footnotes } from "../../runtime/text/notes.ts";
import { type Child, el, prose } from "./dom.ts";

/** Stands round users' text, which cannot hold it once it is printable. */
const MARK = "\0";

export function notesCard(snapshot: Snapshot): Child {
  const quote = (text: string): string => MARK + text + MARK;
  const notes = footnotes(snapshot, [], quote);
  const line = (note: string): Child =>
    el("li", ...note.split(MARK).map((part, index) => (index % 2 ? el("code", part) : prose("span", part))));
  return notes.length > 0 && el("ul.card.notes", notes.map(line));
}
