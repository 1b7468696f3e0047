// The cells of a row of the table, but for its pictures.
import type { Row } from "../../runtime/model/types.ts";
import { type Figure, formatFigure } from "../../runtime/text/columns.ts";
import { formatBy, formatPlace, nodeName } from "../../runtime/text/format.ts";
import { type Child, clipped, el } from "./dom.ts";
import { number } from "./words.ts";

export function nameCell(row: Row, notes: string[], isOpen: boolean): Child {
  const flag = notes.length > 0 && el("span.flag", { title: notes.join("\n") }, "note");
  // Apart, so that a long name does not push the value out of sight.
  const by = row.by !== null && clipped("span.name.by", formatBy(row));
  const name = el("button", { "aria-expanded": isOpen }, clipped("span.name", nodeName(row)), by, flag);
  return el("td.text", { "data-column": "function" }, name);
}

export function figureCell(row: Row, figure: Figure): Child {
  const text = figure === "calls" || figure === "errors" ? number(row[figure]) : formatFigure(row, figure);
  const isWarning = figure === "errors" || figure === "slow";
  return el(isWarning ? `td.${row[figure] > 0 ? figure : "zero"}` : "td", { "data-column": figure }, text);
}

export function placeCell(row: Row): Child {
  return el("td.text", el("span.where.clipped", { title: formatPlace(row) }, el("bdi", formatPlace(row))));
}
