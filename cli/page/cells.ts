// The cells of a row of the table, but for its pictures.
import type { Row } from "../../runtime/model/types.ts";
import { formatName, formatPlace } from "../../runtime/text/format.ts";
import { formatSlow } from "../../runtime/text/table.ts";
import { nodeName } from "../../runtime/text/tree.ts";
import type { Column } from "../report/sort.ts";
import { timeText } from "../report/times.ts";
import { type Child, clipped, el } from "./dom.ts";
import { number } from "./words.ts";

export function nameCell(row: Row, notes: string[], isOpen: boolean): Child {
  const flag = notes.length > 0 && el("span.flag", { title: notes.join("\n") }, "note");
  // Apart, so that a long name does not push the value out of sight.
  const by = row.by !== null && clipped("span.name.by", formatName("", row.by));
  const name = el("button", { "aria-expanded": isOpen }, clipped("span.name", nodeName(row)), by, flag);
  return el("td.text", { "data-column": "function" }, name);
}

export function figureCell(row: Row, column: Column): Child {
  const attributes = { "data-column": column };
  if (column === "calls") return el("td", attributes, number(row.calls));
  if (column !== "errors" && column !== "slow") return el("td", attributes, timeText(row, column as never));
  const text = column === "slow" ? formatSlow(row) : number(row.errors);
  return el(row[column] > 0 ? `td.${column}` : "td.zero", attributes, text);
}

export function placeCell(row: Row): Child {
  return el("td.text", el("span.where.clipped", { title: formatPlace(row) }, el("bdi", formatPlace(row))));
}
