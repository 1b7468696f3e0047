// Lays out text in aligned columns that fit a terminal.
import type { Terminal } from "./format.ts";

export interface Column<Item> {
  title: string;
  /** Gives text that has been through `printable`. */
  cell(item: Item): string;
  /** Text is set to the left, and loses this end when it is too long. Figures are set to the right, and never cut. */
  cut?: "start" | "end";
  /** The deepest indentation among the cells. The column gets that much more room than other columns of text. */
  indent?: number;
}

const GAP = "  ";
const ROOMY_TEXT = 24;
const LEAST_TEXT = 10;
// Strings, because a literal with a Unicode property is checked when the file loads, which costs a millisecond.
const ZERO_WIDTH = "[\\p{M}\\p{Cf}]";
const DOUBLE_WIDTH = "[\\u1100-\\u115f\\u2e80-\\ua4cf\\uac00-\\ud7a3\\uf900-\\ufaff\\uff00-\\uff60\\p{EPres}]";

function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return [...text.replace(new RegExp(ZERO_WIDTH, "gu"), "").replace(new RegExp(DOUBLE_WIDTH, "gu"), "..")].length;
}

function shorten(text: string, width: number, cut: Column<never>["cut"]): string {
  if (widthOf(text) <= width) return text;
  const kept = cut === "start" ? [...text].slice(-width) : [...text].slice(0, width);
  while (widthOf(kept.join("")) > width - 3) kept.splice(cut === "start" ? 0 : -1, 1);
  return cut === "start" ? `...${kept.join("")}` : `${kept.join("")}...`;
}

/** Gives the lines, the titles first. While the lines are too wide, the columns named in `droppable` go, in that order. */
export function renderGrid<T>(given: Column<T>[], items: T[], terminal: Terminal, droppable: string[] = []): string[] {
  const { width, color } = terminal;
  let columns = given.map((column) => {
    const cells = [column.title, ...items.map(column.cell)];
    return { ...column, cells, width: cells.reduce((most, cell) => Math.max(most, widthOf(cell)), 0) };
  });
  const roomOf = ({ cut, width, indent = 0 }: (typeof columns)[0], textLimit: number): number =>
    cut ? Math.min(width, textLimit + indent) : width;
  const excess = (textLimit: number): number =>
    columns.reduce((sum, each) => sum + GAP.length + roomOf(each, textLimit), 0) - GAP.length - width;
  for (const title of droppable) if (excess(ROOMY_TEXT) > 0) columns = columns.filter((each) => each.title !== title);
  let textLimit = Math.min(width, Math.max(...columns.map((each) => each.width)));
  while (textLimit > LEAST_TEXT && excess(textLimit) > 0) textLimit--;

  return columns[0].cells.map((_, row) => {
    const cells = columns.map((column) => {
      const { cells, cut } = column;
      const room = roomOf(column, textLimit);
      const text = shorten(cells[row], room, cut);
      const padding = " ".repeat(room - widthOf(text));
      return cut ? text + padding : padding + text;
    });
    const line = cells.join(GAP).trimEnd();
    return color && row === 0 ? `\x1b[1m${line}\x1b[0m` : line;
  });
}

function breakAtSpaces(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && (width === Infinity || widthOf(longer) <= width)) lines[lines.length - 1] = longer;
    else lines.push(lines.length > 0 ? GAP + word : word);
  }
  return lines;
}

/** The lines of some prose. A text that does not apply is `false` or absent. */
export function wrap(texts: (string | false | undefined)[], { width }: Terminal): string[] {
  return texts.flatMap((text) => (text ? breakAtSpaces(text, width) : []));
}

/** Notes under other lines, after an empty one. */
export function paragraph(texts: (string | false | undefined)[], terminal: Terminal): string[] {
  return texts.some(Boolean) ? ["", ...wrap(texts, terminal)] : [];
}
