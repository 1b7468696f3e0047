import { formatLeftOut } from "../../runtime/text/format.ts";

export const SEE_ALL = "`--top all` shows everything.";

/** The first rows, and a sentence on the rest if there are any. */
export function topRows<Item>(rows: Item[], top = Infinity, noun = "rows"): { rows: Item[]; leftOut: string[] } {
  const rest = rows.length - top;
  return { rows: rows.slice(0, top), leftOut: rest > 0 ? [formatLeftOut(rest, rows.length, noun)] : [] };
}
