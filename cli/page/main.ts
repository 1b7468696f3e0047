// The script of the HTML report. It runs in the reader's browser.
import { render } from "preact";
import { selfOf, sumOf } from "../../runtime/model/figures.ts";
import { groupsOf } from "../../runtime/model/group.ts";
import { rowsByTable } from "../../runtime/model/io.ts";
import { rowKey } from "../../runtime/model/merge.ts";
import type { Place, Row } from "../../runtime/model/types.ts";
import { printable } from "../../runtime/text/format.ts";
import { ioLister } from "../../runtime/text/io-lines.ts";
import { allWorkMs } from "../profile/work.ts";
import type { PageData } from "../report/html.ts";
import { ORDERS } from "../report/sort.ts";
import { accountCard } from "./account.ts";
import { relativesIn } from "./callers.ts";
import { costCards, formatSum } from "./costs.ts";
import { type Child, clipped, el, fact, prose } from "./dom.ts";
import { flameGraph } from "./flame/graph.ts";
import { growthCard } from "./growth.ts";
import { notesCard } from "./notes.ts";
import { profileCards } from "./profile.ts";
import { queryFor } from "./query.ts";
import { rowTable, type TableName } from "./table.ts";
import { counted, number } from "./words.ts";

/** The rows of each function, whatever their `by`, costliest first. */
function functionsOf(rows: Row[]): Row[][] {
  return groupsOf([...rows].sort(ORDERS.total), (row) => rowKey({ ...row, by: null }))
    .map((group) => ({ group, ms: sumOf(group, (row) => row.totalMs) }))
    .sort((a, b) => b.ms - a.ms)
    .map(({ group }) => group);
}

function header(source: string, rows: Row[], functions: number): Child {
  return el(
    "header.top",
    el("div", el("h1", "Timings"), clipped("p.caption", source)),
    el(
      "dl",
      fact("functions", number(functions)),
      fact("calls", number(sumOf(rows, (row) => row.calls))),
      fact("errors", number(sumOf(rows, (row) => row.errors))),
      rows.some((row) => selfOf(row) !== null) && fact("self time", formatSum(rows, "self")),
    ),
  );
}

function content(data: PageData, functions: Row[][]): Child {
  const hasStacks = Boolean(data.tree?.length || data.profile?.length);
  if (data.functions.length === 0 && !hasStacks) return el("section.card", "No timed call has finished.");
  // A function that has ended no call has no row.
  const pick = (place: Place): void => {
    if (!Object.values(tables).some((table) => table.pick(place))) graph?.find(queryFor(place));
  };
  const relatives = data.tree?.length ? relativesIn(data.tree, pick) : undefined;
  const links = { relatives, pick, withIo: ioLister(data) };
  const tables = Object.fromEntries(
    Object.entries(rowsByTable(data.functions))
      .filter(([, rows]) => rows.length > 0)
      .map(([name, rows]) => [name, rowTable(data, name as TableName, rows, links)]),
  );
  const graph = hasStacks ? flameGraph(data, relatives) : undefined;
  const timed = costCards(functions, pick, data.profile && allWorkMs(data));
  return [
    tables.routes?.card,
    tables.outgoing?.card,
    // Without io rows, these two cards share the first screen. Between them they cover the user's code and the dependencies.
    el("div.costs", timed.self, graph && profileCards(data, graph.find), timed.total),
    graph?.card,
    growthCard(functions),
    tables.functions?.card,
    !data.tree && !graph && prose("p.caption", "For a flame graph, run the program with `TIMED=tree,json:PATH`."),
  ];
}

const data: PageData = JSON.parse(document.getElementById("data")?.textContent ?? "");
const source = data.sources.length > 3 ? counted(data.sources.length, "snapshot") : printable(data.sources.join(", "));
const ofFunctions = rowsByTable(data.functions).functions;
const functions = functionsOf(ofFunctions);
const main = document.querySelector("main") as HTMLElement;
document.title = `Timings: ${source}`;
main.replaceChildren();
render(
  [header(source, ofFunctions, functions.length), accountCard(data), notesCard(data), content(data, functions)],
  main,
);
