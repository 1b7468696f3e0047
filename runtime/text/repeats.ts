// The note on pauses that come many times in each call and hold much of its time, as one query for each item does.
import { sumOf } from "../model/figures.ts";
import { basisOf, isYield, nameWaits, waitsOf } from "../model/lines.ts";
import type { Row } from "../model/types.ts";
import { formatPlace, formatShare, printable, rowName } from "./format.ts";

/** How often in a call one pause must come to count as repeated, and all repeated pauses together to get a note. */
export const LEAST_REPEATS = 2;
export const LEAST_NOTED_REPEATS = 5;
const LEAST_SHARE_OF_TIME = 0.3;
/** A pause that is far quicker than the longest would only add to the count. */
const LEAST_SHARE_OF_LONGEST = 0.2;
/** If the median call takes less than this share of the mean, a few long calls hold the repeats. */
const LEAST_MEDIAN_SHARE = 0.1;
export const MOST_NOTES = 3;
const MOST_LINES = 4;

interface Repeats {
  row: Row;
  lines: number[];
  pausedMs: number;
  text: string;
}

function noteOn(row: Row, quote: (text: string) => string): Repeats | [] {
  if (!row.lines) return [];
  const { calls, ms } = basisOf(row);
  const often = row.lines
    .flatMap((entry) => waitsOf(entry).map((wait) => ({ ...wait, line: entry.line })))
    .filter((wait) => !isYield(wait) && wait.pauses >= calls * LEAST_REPEATS);
  const longestMs = often.reduce((most, wait) => Math.max(most, wait.pausedMs), 0);
  const repeated = often.filter((wait) => wait.pausedMs >= longestMs * LEAST_SHARE_OF_LONGEST);
  const pauses = sumOf(repeated, (wait) => wait.pauses);
  const pausedMs = sumOf(repeated, (wait) => wait.pausedMs);
  if (!calls || !ms || pauses < calls * LEAST_NOTED_REPEATS || pausedMs < ms * LEAST_SHARE_OF_TIME) return [];
  const lines = repeated.map(({ line }) => line);
  const [first, ...others] = new Set(lines);
  const place = formatPlace({ file: (row.source ?? row).file, line: first });
  const places = [place, ...others.slice(0, MOST_LINES - 1), ...(others.length >= MOST_LINES ? ["..."] : [])];
  const names = printable(nameWaits(repeated.toSorted((a, b) => b.pausedMs - a.pausedMs)));
  const waits = `waits ${Math.round(pauses / calls)} times at ${quote(places.join(", "))}, for ${quote(names)}`;
  const caveat = row.p50Ms < row.meanMs * LEAST_MEDIAN_SHARE ? "; that is a mean, and most calls are far quicker" : "";
  const share = `${formatShare(pausedMs / ms)} of its time${caveat}`;
  return { row, lines, text: `Each call of ${quote(rowName(row))} ${waits} (${share})`, pausedMs };
}

export function repeatsIn(rows: Row[], quote: (text: string) => string): Repeats[] {
  const all = rows.flatMap((row) => noteOn(row, quote));
  return all.sort((a, b) => b.pausedMs - a.pausedMs).slice(0, MOST_NOTES);
}
