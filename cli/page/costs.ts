// Where the time goes: bars for the costliest functions.
import { pauses, selfOf, sumOf } from "../../runtime/model/figures.ts";
import type { Row } from "../../runtime/model/types.ts";
import { figureOf, isEstimate } from "../../runtime/text/columns.ts";
import { formatDuration, marked, nodeName } from "../../runtime/text/format.ts";
import { barChart } from "./bars.ts";
import { type Child, card, clipped, legend } from "./dom.ts";
import { isSplit, SPLIT_LEGEND, splitBar } from "./split.ts";
import { counted } from "./words.ts";

const MOST_BARS = 10;

type Field = "self" | "total";

/** An estimate if any part is one. */
export function formatSum(rows: Row[], field: Field): string {
  const estimated = rows.some((row) => isEstimate(row, field));
  return marked(estimated, formatDuration(sumOf(rows, (row) => figureOf(row, field))));
}

function bars(functions: Row[][], field: Field, pick: (row: Row) => void, whole?: number): Child {
  const size = (rows: Row[]): number => sumOf(rows, (row) => figureOf(row, field));
  const ranked = functions.toSorted((a, b) => size(b) - size(a));
  return barChart(`div.bars.${field}`, ranked, {
    noun: "function",
    most: MOST_BARS,
    size,
    whole,
    label: ([row]) => clipped("span.name", nodeName(row)),
    figure: (some) => formatSum(some.flat(), field),
    bar: field === "total" ? splitBar : undefined,
    onClick: ([row]) => pick(row),
  });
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
        bars(working, "self", pick, workMs ?? sumOf(working.flat(), selfOf)),
      ),
    total:
      pausing.length > 0 &&
      card(
        "Functions that wait",
        "Total time, waiting included. Calls can overlap.",
        bars(pausing, "total", pick),
        pausing.some((rows) => rows.every(isSplit)) && legend(SPLIT_LEGEND),
      ),
  };
}
