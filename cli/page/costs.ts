// Where the time goes: bars for the costliest functions.

import { pauses, selfOf, sumOf } from "../../runtime/model/figures.ts";
import type { Row } from "../../runtime/model/types.ts";
import { formatDuration } from "../../runtime/text/format.ts";
import { nodeName } from "../../runtime/text/tree.ts";
import { timeText } from "../report/times.ts";
import { button, type Child, card, clipped, el, firstOf, withWidth } from "./dom.ts";
import { isSplit, splitBar, splitLegend } from "./split.ts";
import { counted, percent } from "./words.ts";

const MOST_BARS = 10;
const FIGURES = { self: selfOf, total: (row: Row) => row.totalMs };

type Field = keyof typeof FIGURES;

/** An estimate if any part is one. */
export function formatSum(rows: Row[], field: Field): string {
  const estimated = rows.some((row) => timeText(row, field).startsWith("~"));
  return (estimated ? "~" : "") + formatDuration(sumOf(rows, FIGURES[field]));
}

function bars(functions: Row[][], field: Field, pick: (row: Row) => void, workMs?: number): HTMLElement {
  const ranked = functions.map((rows) => ({ rows, ms: sumOf(rows, FIGURES[field]) })).sort((a, b) => b.ms - a.ms);
  const all = (workMs ?? ranked.reduce((sum, { ms }) => sum + ms, 0)) || 1;
  // Totals overlap, so they have no shares and no sum.
  const addsUp = field === "self";
  const longest = ranked[0].ms || 1;
  const cells = (rows: Row[]): HTMLElement[] => {
    const ms = sumOf(rows, FIGURES[field]);
    const bar = withWidth(ms / longest, addsUp ? el("span.bar") : splitBar(rows));
    return [bar, el("span.figure", formatSum(rows, field)), ...(addsUp ? [el("span.share", percent(ms / all))] : [])];
  };
  const lines = firstOf(
    ranked.map(({ rows }) => rows),
    ranked.length > MOST_BARS ? MOST_BARS - 1 : MOST_BARS,
    (rows) => button("button", () => pick(rows[0]), clipped("span.name", nodeName(rows[0])), ...cells(rows)),
    (rest) =>
      el("button.rest", el("span", counted(rest.length, "other function")), ...(addsUp ? cells(rest.flat()) : [])),
  );
  return el(`div.bars.${field}`, ...lines);
}

/**
 * Takes the rows of each function. A click on a bar picks the function's first row. Shares are of `workMs`, if a
 * profile has given all the work of the run.
 */
export function costCards(functions: Row[][], pick: (row: Row) => void, workMs?: number): Record<Field, Child> {
  const having = (test: (row: Row) => boolean): Row[][] =>
    functions.map((rows) => rows.filter(test)).filter((rows) => rows.length > 0);
  const working = having((row) => selfOf(row) !== null);
  const pausing = having(pauses);
  const unknown = having((row) => selfOf(row) === null).length;
  const leftOut = unknown > 0 ? ` Without ${counted(unknown, "function")} whose pauses were not followed.` : "";
  const whole = workMs === undefined ? "all self time" : "all the work of the run";
  return {
    self:
      working.length > 0 &&
      card(
        workMs === undefined ? "Where the time goes" : "Timed functions",
        `Self time: each function's own work, without waiting and without the timed functions that it calls. Shares are of ${whole}.${leftOut}`,
        bars(working, "self", pick, workMs),
      ),
    total:
      pausing.length > 0 &&
      card(
        "Functions that wait",
        "Total time, waiting included. Calls can overlap.",
        bars(pausing, "total", pick),
        pausing.some((rows) => rows.every(isSplit)) && splitLegend(),
      ),
  };
}
