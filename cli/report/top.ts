import type { Row } from "../../runtime/model/types.ts";
import { formatLeftOut } from "../../runtime/text/format.ts";

export const SEE_ALL = "`--top all` shows everything.";

/** The first rows, and a sentence on the rest if there are any. */
export function topRows(rows: Row[], top = Infinity): { rows: Row[]; leftOut?: string } {
  const rest = rows.length - top;
  if (rest <= 0) return { rows };
  return { rows: rows.slice(0, top), leftOut: formatLeftOut(rest, rows.length, "rows") };
}
