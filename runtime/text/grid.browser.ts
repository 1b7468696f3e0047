// A browser's console has no set width, so nothing has to be fitted to it, and the bundle is spared that code.
import type { GridColumn } from "./grid.ts";

export function renderGrid(columns: GridColumn[]): string[] {
  const padded = columns.map(({ cells, cut }) => {
    const width = cells.reduce((most, cell) => Math.max(most, cell.length), 0);
    return cells.map((cell) => (cut ? cell.padEnd(width) : cell.padStart(width)));
  });
  return padded[0].map((_, row) =>
    padded
      .map((cells) => cells[row])
      .join("  ")
      .trimEnd(),
  );
}

export function wrap(text: string): string[] {
  return [text];
}
