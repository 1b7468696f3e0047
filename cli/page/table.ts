// The table of all rows: sorted, filtered, and drawn a page at a time.

import { blockingRows } from "../../runtime/model/blocking.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { Place, Row } from "../../runtime/model/types.ts";
import { formatName, formatPlace, rowName } from "../../runtime/text/format.ts";
import { remarks } from "../../runtime/text/notes.ts";
import { formatSlow, hasWait } from "../../runtime/text/table.ts";
import { nodeName } from "../../runtime/text/tree.ts";
import { type Part, partsOfSelf } from "../profile/work.ts";
import type { PageData } from "../report/html.ts";
import { type Column, ORDERS } from "../report/sort.ts";
import { timeText } from "../report/times.ts";
import type { Range } from "./axes.ts";
import type { Relatives } from "./callers.ts";
import { detail } from "./detail.ts";
import { sparkline, timeRange } from "./distribution.ts";
import { button, clipped, el, searchBox } from "./dom.ts";
import { isSplit, splitBar, splitLegend } from "./split.ts";
import { counted, labelTexts, matcher, number, tickTime } from "./words.ts";

const PAGE = 100;
const MOST_AT_FIRST = 2000;
const TEXT_COLUMNS: Column[] = ["function", "where"];
const COLUMNS = "function calls errors slow total self busy wait block mean min p50 p90 p99 max where".split(
  " ",
) as Column[];

function columnsFor(rows: Row[], sortedBy: Column): Column[] {
  const unwanted = ["busy", "block", "min", !rows.some((row) => row.slow) && "slow", !hasWait(rows) && "wait"];
  return COLUMNS.filter((each) => each === sortedBy || !unwanted.includes(each));
}

function cell(row: Row, column: Column, notes: string[]): HTMLElement {
  switch (column) {
    case "function": {
      const flag = notes.length > 0 && Object.assign(el("span.flag", "note"), { title: notes.join("\n") });
      // Apart, so that a long name does not push the value out of sight.
      const by = row.by !== null && clipped("span.name.by", formatName("", row.by));
      return el("td.text", el("button", clipped("span.name", nodeName(row)), by, flag));
    }
    case "where":
      return el(
        "td.text",
        Object.assign(el("span.where.clipped", el("bdi", formatPlace(row))), { title: formatPlace(row) }),
      );
    case "calls":
      return el("td", number(row.calls));
    case "errors":
    case "slow":
      return el(row[column] > 0 ? `td.${column}` : "td.zero", column === "slow" ? formatSlow(row) : number(row.errors));
    default:
      return el("td", timeText(row, column));
  }
}

function inColumn(column: Column, element: HTMLElement): HTMLElement {
  element.dataset.column = column;
  return element;
}

export class Table {
  private readonly blocking: Set<Row>;
  readonly element: HTMLElement;
  readonly rows: Row[];
  readonly columns: Column[];
  readonly range: Range;
  readonly opened: Set<Row>;
  readonly hasSplit: boolean;
  readonly firstPage: number;
  readonly relatives?: Relatives;
  readonly parts: Map<string, Part[]>;
  readonly code: Map<Row, string[] | undefined>;
  readonly filter = searchBox("Filter", "Filter by name, file or label", () => {
    this.picked = undefined;
    this.update();
  });
  readonly status = el("span.caption");
  readonly head = el("tr");
  readonly body = el("tbody");
  readonly more = button("button.more", () => this.showMore(PAGE));
  column: Column;
  reversed = false;
  /** The `placeKey` of the function that the filter stands for, until it is edited. Its words may match others too. */
  picked?: string;
  matching: Row[] = [];
  shown = 0;

  constructor(data: PageData, relatives?: Relatives) {
    const { functions: rows, column, top } = data;
    this.blocking = blockingRows(rows);
    this.parts = partsOfSelf(data);
    this.code = new Map(rows.map((row, index) => [row, data.code[index] ?? undefined]));
    this.columns = columnsFor(rows, column);
    this.hasSplit = rows.some((row) => typeof row.busyMs === "number");
    this.firstPage = Math.min(top ?? PAGE, MOST_AT_FIRST);
    this.relatives = relatives;
    this.rows = rows;
    this.column = column;
    this.range = timeRange(rows);
    // One row starts open, to show that rows open: an early one with a shape worth seeing.
    this.opened = new Set([rows.slice(0, 10).find((row) => row.histogram.length > 5) ?? rows[0]]);
    this.head.append(...this.columns.map((each) => this.title(each)));
    this.head.lastElementChild?.before(...(this.hasSplit ? [el("th.parts", "work and wait")] : []), this.rangeTitle());
    this.status.role = "status";
    this.element = el(
      "section.card.functions",
      el("header", el("h2", "Functions"), this.status, this.hasSplit && splitLegend(), this.filter),
      el("div.scroll", el(this.hasSplit ? "table.wide" : "table", el("thead", this.head), this.body)),
      this.more,
    );
    this.update();
  }

  title(column: Column): HTMLElement {
    const sort = (): void => {
      this.reversed = this.column === column && !this.reversed;
      this.column = column;
      this.rows.sort(this.reversed ? (a, b) => ORDERS[column](b, a) : ORDERS[column]);
      this.update();
    };
    return inColumn(column, el(TEXT_COLUMNS.includes(column) ? "th.text" : "th", button("button", sort, column)));
  }

  rangeTitle(): HTMLElement {
    const [low, high] = this.range.map((ms) => tickTime(Number(ms.toPrecision(1))));
    const title = el("th.spark", el("div", el("span", low), el("span", high)));
    return Object.assign(title, { title: "Each row's calls, all on one logarithmic scale" });
  }

  /** Filters the table down to one function, and opens its first row. Gives whether it has one. */
  pick(place: Place): boolean {
    const key = placeKey(place);
    const row = this.rows.find((each) => placeKey(each) === key);
    if (!row) return false;
    this.filter.value = `${nodeName(row)} ${formatPlace(row)}`;
    this.opened.add(row);
    this.picked = key;
    this.update();
    this.element.scrollIntoView({ block: "start" });
    this.body.querySelector("button")?.focus({ preventScroll: true });
    return true;
  }

  update(): void {
    const query = this.filter.value.trim();
    const matches = matcher(query);
    const isSought = (row: Row): boolean =>
      this.picked
        ? placeKey(row) === this.picked
        : matches([rowName(row), formatPlace(row), ...labelTexts(row)].join(" "));
    this.matching = query ? this.rows.filter(isSought) : this.rows;
    const all = counted(this.rows.length, "row");
    this.status.textContent = query ? `${number(this.matching.length)} of ${all}` : all;
    const rising = TEXT_COLUMNS.includes(this.column) !== this.reversed;
    for (const title of this.head.querySelectorAll("th")) {
      title.ariaSort = title.dataset.column !== this.column ? null : rising ? "ascending" : "descending";
    }
    this.body.replaceChildren();
    this.shown = 0;
    this.showMore(this.firstPage);
  }

  showMore(count: number): void {
    for (const row of this.matching.slice(this.shown, this.shown + count)) this.append(row);
    this.shown += count;
    this.more.textContent = `Show more (${number(this.matching.length - this.shown)} left)`;
    this.more.hidden = this.shown >= this.matching.length;
  }

  append(row: Row): void {
    const notes = remarks(row, this.blocking.has(row));
    const cells = this.columns.map((column) => inColumn(column, cell(row, column, notes)));
    const line = this.body.appendChild(el("tr.row", ...cells));
    if (this.hasSplit) line.lastElementChild?.before(el("td.parts", isSplit(row) && splitBar([row])));
    line.lastElementChild?.before(el("td.spark", sparkline(row, this.range)));
    let under: HTMLElement | undefined;
    const draw = (): void => {
      const open = this.opened.has(row);
      line.querySelector("button")?.setAttribute("aria-expanded", String(open));
      under?.remove();
      if (!open) return;
      const content = detail(row, notes, this.relatives, this.parts.get(placeKey(row)), this.code.get(row));
      under = el("tr", Object.assign(el("td.opened", content), { colSpan: line.children.length }));
      line.after(under);
    };
    line.addEventListener("click", () => {
      if (!this.opened.delete(row)) this.opened.add(row);
      draw();
    });
    draw();
  }
}
