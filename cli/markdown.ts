import { printable } from "../runtime/text/format.ts";
import type { Column } from "../runtime/text/grid.ts";

/** A user's text as inline code, where nothing is markup, a link or a mention. */
export function code(text: string): string {
  const shown = printable(text);
  // Renderers disagree on backticks and pipes inside a table's code spans, but all of them read entities alike.
  if (/^[^`|<]+$/.test(shown) && shown === shown.trim()) return `\`${shown}\``;
  return `<code>${shown.replace(/[!-/:-@[-`{-~]/g, (mark) => `&#${mark.charCodeAt(0)};`)}</code>`;
}

export function* markdownTable<Item>(columns: Column<Item>[], items: Item[]): Generator<string> {
  const line = (cell: (column: Column<Item>) => string): string => `| ${columns.map(cell).join(" | ")} |\n`;
  yield line((column) => column.title);
  yield line((column) => (column.cut ? "---" : "--:"));
  for (const item of items) yield line((column) => column.cell(item));
}
