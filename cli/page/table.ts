// A table of rows: sorted, filtered, and drawn a page at a time.
import { computed, signal } from "@preact/signals";
import { createRef } from "preact";
import { blockingRows } from "../../runtime/model/blocking.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { Place, Row } from "../../runtime/model/types.ts";
import { COUNTS, type Figure, isWorthShowing, OF_ONE_CALL, SUMS } from "../../runtime/text/columns.ts";
import { formatPlace, rowName } from "../../runtime/text/format.ts";
import { remarks } from "../../runtime/text/notes.ts";
import { cached } from "../../transformer/core/cached.ts";
import { partsOfSelf } from "../profile/work.ts";
import type { PageData } from "../report/html.ts";
import { type Column, ORDERS } from "../report/sort.ts";
import { figureCell, nameCell, placeCell } from "./cells.ts";
import { detail, type Links } from "./detail.ts";
import { sparkline, sparklineTitle, timeRange } from "./distribution.ts";
import { type Child, el, legend, live, moreButton } from "./dom.ts";
import { matcher, type Query, queryFor, searchBox } from "./query.ts";
import { isSplit, SPLIT_LEGEND, splitBar } from "./split.ts";
import { counted, labelTexts, number } from "./words.ts";

const PAGE = 100;
const FIRST_IO_ROWS = 10;
const MOST_AT_FIRST = 2000;

/** `hidden` has the figures that get a column only if the table is sorted by them. */
const TABLES = {
  routes: { title: "Routes", noun: "route", hidden: ["self", "wait", "block", "min"] },
  outgoing: { title: "Statements and calls", noun: "name", hidden: ["self", "busy", "wait", "block", "min"] },
  functions: { title: "Functions", noun: "function", hidden: ["busy", "block", "min"] },
} satisfies Record<string, { title: string; noun: string; hidden: Figure[] }>;

export type TableName = keyof typeof TABLES;

function columnsFor(rows: Row[], sortedBy: Column, hidden: Figure[]): Figure[] {
  const isUsual = (figure: Figure): boolean => !hidden.includes(figure) && isWorthShowing(rows, figure);
  return [...COUNTS, ...SUMS, ...OF_ONE_CALL].filter((figure) => figure === sortedBy || isUsual(figure));
}

function inOrder(rows: Row[], { column, isReversed }: { column: Column; isReversed: boolean }): Row[] {
  return rows.toSorted(isReversed ? (a, b) => ORDERS[column](b, a) : ORDERS[column]);
}

function filtered(rows: Row[], { text, key }: Query): Row[] {
  const matches = matcher(text);
  const isSought = (row: Row): boolean =>
    key ? placeKey(row) === key : matches([rowName(row), row.name, formatPlace(row), ...labelTexts(row)].join(" "));
  return text.trim() ? rows.filter(isSought) : rows;
}

/** `pick` filters the table down to one place, and opens its first row. It gives whether there is one. */
export function rowTable(
  data: PageData,
  table: TableName,
  rows: Row[],
  links: Links,
): { card: Child; pick(place: Place): boolean } {
  const { title: heading, noun } = TABLES[table];
  const isOfFunctions = table === "functions";
  const columns = columnsFor(rows, data.column, TABLES[table].hidden);
  const hasSplit = table !== "outgoing" && rows.some((row) => row.busyMs !== null);
  const range = timeRange(rows);
  const blocking = blockingRows(data.functions);
  const parts = partsOfSelf(data);
  const firstPage = Math.min(data.top ?? (isOfFunctions ? PAGE : FIRST_IO_ROWS), MOST_AT_FIRST);
  const ref = createRef<HTMLElement>();

  const order = signal({ column: data.column, isReversed: false });
  const query = signal<Query>({ text: "" });
  const shown = signal(firstPage);
  // One row starts open, to show that rows open: an early one with a shape worth seeing.
  const firstOpen = rows.slice(0, 10).find((row) => row.histogram.length > 5) ?? rows[0];
  const openState = cached((row: Row) => signal(isOfFunctions && row === firstOpen));
  const sorted = computed(() => inOrder(rows, order.value));
  const matching = computed(() => filtered(sorted.value, query.value));
  matching.subscribe(() => (shown.value = firstPage));

  function pick(place: Place): boolean {
    const [row] = filtered(sorted.value, queryFor(place));
    if (!row) return false;
    query.value = queryFor(row);
    openState(row).value = true;
    ref.current?.scrollIntoView({ block: "start" });
    ref.current?.querySelector<HTMLElement>(".row button")?.focus({ preventScroll: true });
    return true;
  }

  const titles: Partial<Record<Column, string>> = { function: noun, where: isOfFunctions ? "where" : "kind" };

  function title(column: Column): Child {
    const isText = column === "function" || column === "where";
    const isSortedBy = column === order.value.column;
    const direction = isText === order.value.isReversed ? "descending" : "ascending";
    const onClick = () => (order.value = { column, isReversed: isSortedBy && !order.value.isReversed });
    const attributes = { "data-column": column, "aria-sort": isSortedBy ? direction : undefined } as const;
    return el(isText ? "th.text" : "th", attributes, el("button", { onClick }, titles[column] ?? column));
  }

  function line(row: Row): Child {
    const notes = remarks(row, blocking.has(row));
    const isOpen = openState(row).value;
    const cells = [
      nameCell(row, notes, isOpen),
      ...columns.map((column) => figureCell(row, column)),
      ...(hasSplit ? [el("td.parts", isSplit(row) && splitBar([row]))] : []),
      el("td.spark", sparkline(row, range)),
      placeCell(row),
    ];
    const content = isOpen && detail(row, notes, links, parts.get(placeKey(row)));
    const under = content && el("tr", el("td.opened", { colSpan: cells.length }, content));
    return [el("tr.row", { onClick: () => (openState(row).value = !isOpen) }, cells), under];
  }
  // Each row is a part of its own, so that a click on one does not draw thousands again.
  const liveLine = cached((row: Row) => live(() => line(row)));

  const card = live(() => {
    const count = (query.value.text.trim() && `${number(matching.value.length)} of `) + counted(rows.length, "row");
    const status = el("span.caption", { role: "status" }, count);
    const placeholder = isOfFunctions ? "Filter by name, file or label" : "Filter by name or kind";
    const filter = searchBox(query, { "aria-label": "Filter", placeholder });
    const pictures = [hasSplit && el("th.parts", "work and wait"), sparklineTitle(range)];
    const head = el("thead", el("tr", title("function"), columns.map(title), pictures, title("where")));
    const body = el("tbody", matching.value.slice(0, shown.value).map(liveLine));
    return el(
      `section.card.rows.${table}`,
      { ref },
      el("header", el("h2", heading), status, hasSplit && legend(SPLIT_LEGEND), filter),
      el("div.scroll", el(hasSplit ? "table.wide" : "table", head, body)),
      moreButton(shown, matching.value.length, PAGE),
    );
  });
  return { card, pick };
}
