// A function's lines, each with its count, its time and its share.
import { isSampled } from "../model/figures.ts";
import { basisOf, clockMsOf, hasStatements, timeOf } from "../model/lines.ts";
import type { Line, Place, Row, Wait } from "../model/types.ts";
import { formatDuration, formatMean, formatPlace, formatShare, printable, rowName, type Terminal } from "./format.ts";
import { type Column, renderGrid, wrap } from "./grid.ts";

const LARGEST_CLOCK_SHARE = 0.25;

export const NO_LINES = "ts-timed: no timed call has paused, and no function has the tag option `lines`.";
const SOURCE_HINT = "`timed report --format lines` shows the source beside these, from a snapshot.";
const NO_SOURCE = "The source is missing or has changed since the run, so a line shows what it calls or waits for.";

/** Gives the source of each of a row's lines, or nothing if the source is not found. */
export type CodeOf = (row: Row) => string[] | undefined;

/** `place` is there if the wait was for an io row. */
export type ListedWait = Wait & { place?: Place };

/** A line as it is shown, or one of several things that the line above has waited for. Each text is printable. */
export interface Entry {
  line: string;
  hits: string;
  run: string;
  pauses: string;
  paused: string;
  share: number;
  /** Much of the line's time went to our clock reads. */
  isCostly: boolean;
  text: string;
  place?: Place;
}

/** The columns between a line's number and its share. */
export function figureColumns(row: Row): Column<Entry>[] {
  const column = (title: string, key: keyof Entry): Column<Entry> => ({ title, cell: (entry) => `${entry[key]}` });
  const hasPaused = row.lines?.some(({ pauses }) => pauses > 0);
  return [
    ...(hasStatements(row) ? [column("hits/call", "hits"), column("run", "run")] : []),
    ...(hasPaused ? [column("pauses/call", "pauses"), column("paused", "paused")] : []),
  ];
}

/** The entries of a row's lines. With `most`, only that many lines are given: those that took longest. */
export function entriesOf(row: Row, code?: string[], most: number = Infinity): Entry[] {
  const { lines = [], unit } = row;
  const basis = basisOf(row);
  const each = (count: number): string => formatMean(count / (basis.calls || 1));
  const ofWait = ({ text, pauses, pausedMs, place }: ListedWait): Entry => ({
    ...{ line: "", hits: "", run: "", isCostly: false, place, text: `- ${printable(text)}` },
    pauses: pauses > 0 ? each(pauses) : "",
    paused: pauses > 0 ? formatDuration(pausedMs, unit) : "",
    share: pausedMs / basis.ms || 0,
  });
  const ofLine = (line: Line, index: number): Entry => {
    const { hits = 0, runMs = 0, pauses } = line;
    return {
      ...ofWait(line),
      line: `${line.line}`,
      hits: hits === 0 && pauses > 0 ? "" : each(hits),
      run: hits > 0 || runMs > 0 ? formatDuration(runMs, unit) : "",
      share: timeOf(line) / basis.ms || 0,
      isCostly: clockMsOf(line, basis) > timeOf(line) * LARGEST_CLOCK_SHARE,
      text: printable(code?.[index] ?? line.text),
    };
  };
  const shown = new Set(lines.toSorted((a, b) => timeOf(b) - timeOf(a)).slice(0, most));
  return lines.flatMap((line, index) =>
    shown.has(line) ? [ofLine(line, index), ...(line.waits ?? []).slice(0, most).map(ofWait)] : [],
  );
}

/** Says how many calls the lines were recorded from, and the time of those calls. */
export function describeBasis(row: Row): string {
  const { calls, ms } = basisOf(row);
  const counted = calls < row.calls ? `${calls} of ${row.calls} calls` : `${calls} call${calls === 1 ? "" : "s"}`;
  return `${counted}, ${formatDuration(ms, row.unit)}`;
}

export function listingNotes(row: Row, entries: Entry[], lacksSource: boolean): (string | false)[] {
  const { calls, ms, readMs = 0 } = basisOf(row);
  return [
    entries.some(({ isCostly }) => isCostly) &&
      `* Timing takes up to ${formatDuration(readMs)} a hit, which is much of this line's time.`,
    ms > row.totalMs * 1.01 && !isSampled(row) && "Each level of the recursion counts in full, unlike in its total.",
    calls === row.calls && ms < row.totalMs * 0.95 && "The rest of its total went to sinks and outputs.",
    lacksSource && NO_SOURCE,
  ];
}

export interface ListingOptions {
  /** Absent where no source is looked for. */
  codeOf?: CodeOf;
  mostLines?: number;
  /** Stands before the function's name. */
  lead?: string;
}

export function renderListing(row: Row, terminal: Terminal, options: ListingOptions = {}): string[] {
  const { codeOf, mostLines = Infinity, lead = "" } = options;
  const code = codeOf?.(row);
  const entries = entriesOf(row, code, mostLines);
  const star = entries.some(({ isCostly }) => isCostly) ? " " : "";
  const columns: Column<Entry>[] = [
    { title: "line", cell: ({ line }) => line },
    ...figureColumns(row),
    { title: `share${star}`, cell: ({ share, isCostly }) => formatShare(share) + (isCostly ? "*" : star) },
    { title: code ? "source" : "what", cell: ({ text }) => text, cut: "end" },
  ];
  const all = row.lines?.length ?? 0;
  const some = all > mostLines ? `; the slowest ${mostLines} of ${all} lines` : "";
  const heading = `${lead}${rowName(row)} (${formatPlace(row)}): ${describeBasis(row)}${some}`;
  const notes = listingNotes(row, entries, codeOf !== undefined && !code);
  return [...wrap([heading], terminal), ...renderGrid(columns, entries, terminal), ...wrap(notes, terminal)];
}

/** What follows the table: the lines of those of its rows that have the tag option `lines`. */
export function listingsUnder(rows: Row[], terminal: Terminal, codeOf?: CodeOf): string {
  return ["", ...renderListings(rows.filter(hasStatements), terminal, codeOf)].join("\n");
}

/** Gives each row's listing after an empty line, and nothing if no row has lines. */
export function renderListings(rows: Row[], terminal: Terminal, codeOf?: CodeOf): string[] {
  const listings = rows.flatMap((row) => (row.lines?.length ? ["", ...renderListing(row, terminal, { codeOf })] : []));
  return listings.length > 0 && !codeOf ? [...listings, "", ...wrap([SOURCE_HINT], terminal)] : listings;
}
