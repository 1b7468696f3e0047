// One picture of `--watch`.

import { mergeAll } from "../../../runtime/api/merge.ts";
import { selfOf } from "../../../runtime/model/figures.ts";
import { groupRows } from "../../../runtime/model/group.ts";
import { combineRows, rowKey } from "../../../runtime/model/merge.ts";
import type { Row } from "../../../runtime/model/types.ts";
import { formatDuration, formatPlace, printable, rowName, type Terminal } from "../../../runtime/text/format.ts";
import { type GridColumn, renderGrid, wrap } from "../../../runtime/text/grid.ts";
import { footnotes } from "../../../runtime/text/notes.ts";
import { formatTime } from "../../../runtime/text/table.ts";
import { type Column, ORDERS } from "../sort.ts";
import { topRows } from "../top.ts";
import type { Followed, Interval } from "./follow.ts";

/** A file that has missed a write by this much belongs to a thread that has ended, or is stuck. */
const LATE_FACTOR = 2;
const LATE_MARGIN_MS = 1000;

export interface FrameOptions {
  places: string[];
  column: Column;
  top?: number;
  terminal: Terminal;
  height: number;
  /** How long no file has changed, once that is longer than usual. */
  quiet: number;
}

function isLate({ seenAt, interval }: Followed, now: number): boolean {
  return now - seenAt > (interval?.ms ?? Infinity) * LATE_FACTOR + LATE_MARGIN_MS;
}

function lastSeen(files: Followed[]): number {
  return files.reduce((latest, file) => Math.max(latest, file.seenAt), 0);
}

/** The files that have an interval, and were still being written when the latest write came. */
function liveFiles(files: Followed[]): Followed[] {
  const now = lastSeen(files);
  return files.filter((file) => file.interval && !isLate(file, now));
}

export function quietSeconds(files: Followed[], now: number): number {
  const paced = files.filter((file) => file.interval);
  return paced.length > 0 && paced.every((file) => isLate(file, now)) ? Math.floor((now - lastSeen(files)) / 1000) : 0;
}

/** Threads write at different moments, so each one's sums are divided by its own interval before they are added. */
function perSecond({ rows, ms }: Interval): Row[] {
  const rate = (sum: number): number => (sum * 1000) / ms;
  const knownRate = (sum: number | null): number | null => (sum === null ? null : rate(sum));
  return rows.map((row) => ({
    ...row,
    calls: rate(row.calls),
    errors: rate(row.errors),
    slow: rate(row.slow),
    totalMs: rate(row.totalMs),
    selfMs: knownRate(row.selfMs),
    selfBusyMs: knownRate(selfOf(row)),
    busyMs: knownRate(row.busyMs),
  }));
}

function formatRate(rate: number): string {
  return rate >= 100 ? rate.toFixed(0) : rate > 0 ? rate.toPrecision(3) : "0";
}

/** `estimated` has the keys of the rows whose self time is an estimate. */
function columnsOf(rows: Row[], areRates: boolean, estimated: Set<string>): GridColumn[] {
  const cells = (title: string, cell: (row: Row) => string): string[] => [title, ...rows.map(cell)];
  const count = (field: "calls" | "errors"): string[] =>
    areRates ? cells(`${field}/s`, (row) => formatRate(row[field])) : cells(field, (row) => String(row[field]));
  const self = (row: Row): string => {
    const ms = selfOf(row);
    if (ms === null) return "-";
    return (estimated.has(rowKey(row)) ? "~" : "") + (areRates ? `${(ms / 10).toFixed(1)}%` : formatDuration(ms));
  };
  const time = (field: "p50Ms" | "p90Ms" | "p99Ms" | "maxMs", dropOrder?: number): GridColumn => ({
    cells: cells(field.slice(0, -2), (row) => formatTime(row, field)),
    dropOrder,
  });
  return [
    { cells: cells("function", rowName), cut: "end" },
    { cells: count("calls") },
    { cells: count("errors"), dropOrder: rows.some((row) => row.errors) ? 6 : 1 },
    { cells: cells("self", self), dropOrder: 5 },
    time("p50Ms"),
    time("p90Ms", 3),
    time("p99Ms", 7),
    time("maxMs", 2),
    { cells: cells("where", formatPlace), cut: "start", dropOrder: 4 },
  ];
}

function heading(files: Followed[], intervals: Interval[], { places, quiet }: FrameOptions): string {
  const source = printable(places.join(", "));
  if (!files.some((file) => file.latest)) {
    return `Waiting for ${source}. A program writes snapshots when it runs with TIMED=json:PATH,interval:2s`;
  }
  if (intervals.length === 0) {
    const start = files.some((file) => file.restarted) ? "a restart or reset" : "the start";
    return `${source}: all calls since ${start}. Rates come with the next snapshot that \`interval\` writes.`;
  }
  const span = formatDuration(intervals.reduce((most, { ms }) => Math.max(most, ms), 0));
  const share = files.length > 1 ? `, in ${intervals.length} of ${files.length} files` : "";
  const age = quiet > 0 ? `No new snapshot for ${quiet} s.` : "self is the share of one thread's time.";
  return `${source}: the last ${span}${share}. ${age}`;
}

export function frame(files: Followed[], options: FrameOptions): string[] {
  const { column, top = Infinity, terminal, height } = options;
  const prose = (texts: string[]): string[] => texts.flatMap((text) => wrap(text, terminal.width));
  const live = liveFiles(files);
  const intervals = live.flatMap((file) => file.interval ?? []);
  const areRates = intervals.length > 0;
  const whole = mergeAll((areRates ? live : files).flatMap((file) => file.latest?.snapshot ?? []));
  const rows = areRates ? groupRows(intervals.flatMap(perSecond), rowKey).map(combineRows) : whole.functions;
  const problems = files.flatMap(({ problem }) => (problem ? [printable(problem)] : []));
  const head = prose([heading(files, intervals, options)]);
  const foot = prose([...problems, ...footnotes(whole, [])]).slice(0, Math.ceil(height / 4));
  // Besides the rows, there are two empty lines, the titles, and the line on the rows that are left out.
  const room = Math.max(1, height - head.length - foot.length - 4);
  const { rows: shown, leftOut } = topRows(rows.sort(ORDERS[column]), Math.min(top, room));
  const estimated = new Set(whole.functions.filter((row) => formatTime(row, "selfMs").startsWith("~")).map(rowKey));
  const grid = shown.length > 0 ? renderGrid(columnsOf(shown, areRates, estimated), terminal) : [];
  const parts = [head, grid, [...(leftOut ? [leftOut] : []), ...foot]].filter((lines) => lines.length > 0);
  return parts.flatMap((lines) => ["", ...lines]).slice(1, height + 1);
}
