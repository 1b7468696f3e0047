// The table of all rows: sorted, filtered, and drawn a page at a time.
import { formatName } from "../../runtime/format.ts";
import { formatTime, remarks } from "../../runtime/table.ts";
import type { Row } from "../../runtime/types.ts";
import { type Column, ORDERS } from "../report/sort.ts";
import type { Range } from "./axes.ts";
import { detail } from "./detail.ts";
import { sparkline, timeRange } from "./distribution.ts";
import { button, clipped, el } from "./dom.ts";
import { counted, labelTexts, number, tickTime, where } from "./words.ts";

const PAGE = 100;
const TEXT_COLUMNS: Column[] = ["function", "where"];

function cell(row: Row, column: Column): HTMLElement {
  switch (column) {
    case "function": {
      const flag =
        remarks(row).length > 0 && Object.assign(el("span.flag", "note"), { title: remarks(row).join("\n") });
      // Apart, so that a long name does not push the value out of sight.
      const by = row.by !== null && clipped("span.name.by", formatName("", row.by));
      return el("td.text", el("button", clipped("span.name", formatName(row.name, null)), by, flag));
    }
    case "where":
      return el("td.text", Object.assign(el("span.where.clipped", el("bdi", where(row))), { title: where(row) }));
    case "calls":
      return el("td", number(row.calls));
    case "errors":
    case "slow":
      return el(row[column] > 0 ? `td.${column}` : "td.zero", number(row[column]));
    default:
      return el("td", formatTime(row, `${column}Ms`));
  }
}

export class Table {
  readonly element: HTMLElement;
  readonly rows: Row[];
  readonly columns: Column[];
  readonly range: Range;
  readonly opened: Set<Row>;
  readonly filter = el("input") as HTMLInputElement;
  readonly status = el("span.caption");
  readonly head = el("tr");
  readonly body = el("tbody");
  readonly more = button("button.more", () => this.showMore());
  column: Column;
  reversed = false;
  matching: Row[] = [];
  shown = 0;

  constructor(rows: Row[], column: Column) {
    const all: Column[] = [
      "function",
      "calls",
      "errors",
      "slow",
      "total",
      "self",
      "mean",
      "min",
      "p50",
      "p90",
      "p99",
      "max",
      "where",
    ];
    const unwanted = rows.some((row) => row.slow > 0) ? ["min"] : ["min", "slow"];
    this.columns = all.filter((each) => each === column || !unwanted.includes(each));
    this.rows = rows;
    this.column = column;
    this.range = timeRange(rows);
    // One row starts open, to show that rows open: an early one with a shape worth seeing.
    this.opened = new Set([rows.slice(0, 10).find((row) => row.histogram.length > 5) ?? rows[0]]);
    this.head.append(...this.columns.map((each) => this.title(each)));
    this.head.lastElementChild?.before(this.rangeTitle());
    Object.assign(this.filter, { type: "search", placeholder: "Filter by name, file or label", ariaLabel: "Filter" });
    this.filter.addEventListener("input", () => this.update());
    this.status.role = "status";
    this.element = el(
      "section.card.functions",
      el("header", el("h2", "Functions"), this.status, this.filter),
      el("div.scroll", el("table", el("thead", this.head), this.body)),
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
    const title = el(TEXT_COLUMNS.includes(column) ? "th.text" : "th", button("button", sort, column));
    title.dataset.column = column;
    return title;
  }

  rangeTitle(): HTMLElement {
    const [low, high] = this.range.map((ms) => tickTime(Number(ms.toPrecision(1))));
    const title = el("th.spark", el("div", el("span", low), el("span", high)));
    return Object.assign(title, { title: "Each row's calls, all on one logarithmic scale" });
  }

  /** Filters the table down to one function, and opens this row of it. */
  pick(row: Row): void {
    this.filter.value = `${formatName(row.name, null)} ${where(row)}`;
    this.opened.add(row);
    this.update();
    this.element.scrollIntoView({ block: "start" });
  }

  update(): void {
    const words = this.filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    const matches = (row: Row): boolean => {
      const text = [formatName(row.name, row.by), where(row), ...labelTexts(row)].join(" ").toLowerCase();
      return words.every((word) => text.includes(word));
    };
    this.matching = words.length > 0 ? this.rows.filter(matches) : this.rows;
    const all = counted(this.rows.length, "row");
    this.status.textContent = words.length > 0 ? `${number(this.matching.length)} of ${all}` : all;
    const rising = TEXT_COLUMNS.includes(this.column) !== this.reversed;
    for (const title of this.head.querySelectorAll("th")) {
      title.ariaSort = title.dataset.column !== this.column ? null : rising ? "ascending" : "descending";
    }
    this.body.replaceChildren();
    this.shown = 0;
    this.showMore();
  }

  showMore(): void {
    for (const row of this.matching.slice(this.shown, this.shown + PAGE)) this.append(row);
    this.shown += PAGE;
    this.more.textContent = `Show more (${number(this.matching.length - this.shown)} left)`;
    this.more.hidden = this.shown >= this.matching.length;
  }

  append(row: Row): void {
    const line = this.body.appendChild(el("tr.row", ...this.columns.map((column) => cell(row, column))));
    line.lastElementChild?.before(el("td.spark", sparkline(row, this.range)));
    let under: HTMLElement | undefined;
    const draw = (): void => {
      const open = this.opened.has(row);
      line.querySelector("button")?.setAttribute("aria-expanded", String(open));
      under?.remove();
      if (!open) return;
      under = el("tr", Object.assign(el("td.opened", detail(row)), { colSpan: line.children.length }));
      line.after(under);
    };
    line.addEventListener("click", () => {
      if (!this.opened.delete(row)) this.opened.add(row);
      draw();
    });
    draw();
  }
}
