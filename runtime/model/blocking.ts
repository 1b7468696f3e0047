// Which functions have held the thread long enough to keep other calls waiting.
import { pauses, selfOf, waitOf } from "./figures.ts";
import type { Row } from "./types.ts";

export const BLOCKING_MS = 50;

/**
 * The rows that blocked, the longest first. A plain function counts only if some call in the snapshot has waited long:
 * otherwise it kept nothing waiting. A plain function with little self time counts only if it is the longest of all.
 */
export function blockingRows(rows: Row[]): Set<Row> {
  const blockMs = (row: Row): number => row.maxBlockMs ?? 0;
  const hasLongWait = rows.some((row) => Math.min(waitOf(row) ?? 0, row.maxMs) > BLOCKING_MS);
  const long = rows
    .filter((row) => blockMs(row) > BLOCKING_MS && (pauses(row) || hasLongWait))
    .sort((a, b) => blockMs(b) - blockMs(a));
  return new Set(long.filter((row, rank) => rank === 0 || pauses(row) || Number(selfOf(row)) > BLOCKING_MS));
}
