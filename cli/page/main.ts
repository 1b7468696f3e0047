// The script of the HTML report. It runs in the reader's browser.
import { printable } from "../../runtime/format.ts";
import { groupRows, rowKey } from "../../runtime/merge.ts";
import type { Row } from "../../runtime/types.ts";
import type { PageData } from "../report/html.ts";
import { ORDERS } from "../report/sort.ts";
import { costCards, formatSum, sumOf } from "./costs.ts";
import { clipped, el } from "./dom.ts";
import { growthCard } from "./growth.ts";
import { Table } from "./table.ts";
import { counted, number } from "./words.ts";

/** The rows of each function, whatever their `by`, costliest first. */
function functionsOf(rows: Row[]): Row[][] {
  return groupRows([...rows].sort(ORDERS.total), (row) => rowKey({ ...row, by: null }))
    .map((group) => ({ group, ms: sumOf(group, "totalMs") }))
    .sort((a, b) => b.ms - a.ms)
    .map(({ group }) => group);
}

function header(source: string, rows: Row[], functions: number): HTMLElement {
  const figure = (term: string, value: string): HTMLElement => el("div", el("dt", term), el("dd", value));
  return el(
    "header.top",
    el("div", el("h1", "Timings"), clipped("p.caption", source)),
    el(
      "dl",
      figure("functions", number(functions)),
      figure("calls", number(sumOf(rows, "calls"))),
      figure("errors", number(sumOf(rows, "errors"))),
      rows.some((row) => row.selfMs !== null) && figure("self time", formatSum(rows, "selfMs")),
    ),
  );
}

function content(rows: Row[], functions: Row[][], column: PageData["column"]): HTMLElement[] {
  if (rows.length === 0) return [el("section.card", "No timed call has finished.")];
  const table = new Table(rows, column);
  const cards = [costCards(functions, (row) => table.pick(row)), growthCard(functions), table.element];
  return cards.filter((card) => card !== undefined);
}

const { sources, column, functions: rows }: PageData = JSON.parse(document.getElementById("data")?.textContent ?? "");
const source = sources.length > 3 ? counted(sources.length, "snapshot") : printable(sources.join(", "));
const functions = functionsOf(rows);
document.title = `Timings: ${source}`;
document
  .querySelector("main")
  ?.replaceChildren(header(source, rows, functions.length), ...content(rows, functions, column));
