// Where the time goes: bars for the costliest functions.
import { formatDuration, printable } from "../../runtime/format.ts";
import { formatTime } from "../../runtime/table.ts";
import type { Row } from "../../runtime/types.ts";
import { button, card, clipped, el } from "./dom.ts";
import { counted, percent } from "./words.ts";

const MOST_BARS = 10;

type Field = "selfMs" | "totalMs";

export function sumOf(rows: Row[], field: Field | "calls" | "errors"): number {
  return rows.reduce((sum, row) => sum + (row[field] ?? 0), 0);
}

/** An estimate if any part is one. */
export function formatSum(rows: Row[], field: Field): string {
  const estimated = rows.some((row) => formatTime(row, field).startsWith("~"));
  return (estimated ? "~" : "") + formatDuration(sumOf(rows, field));
}

function bars(functions: Row[][], field: Field, pick: (row: Row) => void): HTMLElement {
  const ranked = functions.map((rows) => ({ rows, ms: sumOf(rows, field) })).sort((a, b) => b.ms - a.ms);
  const all = ranked.reduce((sum, { ms }) => sum + ms, 0) || 1;
  const shown = ranked.slice(0, ranked.length > MOST_BARS ? MOST_BARS - 1 : MOST_BARS);
  // Totals overlap, so they have no shares and no sum.
  const addsUp = field === "selfMs";
  const rest = ranked.slice(shown.length).flatMap(({ rows }) => rows);
  const longest = ranked[0].ms || 1;
  const cells = (rows: Row[]): HTMLElement[] => {
    const bar = el("span.bar");
    bar.style.width = `${Math.min(100, (100 * sumOf(rows, field)) / longest)}%`;
    const share = addsUp ? [el("span.share", percent(sumOf(rows, field) / all))] : [];
    return [bar, el("span.figure", formatSum(rows, field)), ...share];
  };
  const others = el("span", counted(ranked.length - shown.length, "other function"));
  return el(
    `div.bars.${addsUp ? "self" : "total"}`,
    ...shown.map(({ rows }) =>
      button("button", () => pick(rows[0]), clipped("span.name", printable(rows[0].name)), ...cells(rows)),
    ),
    rest.length > 0 && el("div.rest", others, ...(addsUp ? cells(rest) : [])),
  );
}

/** Takes the rows of each function. A click on a bar picks the function's first row. */
export function costCards(functions: Row[][], pick: (row: Row) => void): HTMLElement {
  const having = (test: (row: Row) => boolean): Row[][] =>
    functions.map((rows) => rows.filter(test)).filter((rows) => rows.length > 0);
  const synchronous = having((row) => row.selfMs !== null);
  const overlapping = having((row) => row.selfMs === null);
  return el(
    "div.costs",
    synchronous.length > 0 &&
      card(
        "Where the time goes",
        "Self time: each function without the timed functions that it calls.",
        bars(synchronous, "selfMs", pick),
      ),
    overlapping.length > 0 &&
      card(
        "Async functions and generators",
        "Total time, waiting included. Calls can overlap, so they have no self time.",
        bars(overlapping, "totalMs", pick),
      ),
  );
}
