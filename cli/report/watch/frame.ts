// One picture of `--watch`.

import { mergeAll } from "../../../runtime/api/merge.ts";
import { formatDuration, printable } from "../../../runtime/text/format.ts";
import { wrap } from "../../../runtime/text/grid.ts";
import { footnotes } from "../../../runtime/text/notes.ts";
import type { View } from "../render.ts";
import { topRows } from "../top.ts";
import type { Followed, Interval } from "./follow.ts";
import { inOrder, ratedRows, watchTable } from "./table.ts";

/** A file that has missed a write by this much belongs to a thread that has ended, or is stuck. */
const LATE_FACTOR = 2;
const LATE_MARGIN_MS = 1000;

export interface FrameOptions extends Pick<View, "column" | "top" | "terminal"> {
  places: string[];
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
  const live = liveFiles(files);
  const intervals = live.flatMap((file) => file.interval ?? []);
  const areRates = intervals.length > 0;
  const whole = mergeAll((areRates ? live : files).flatMap((file) => file.latest?.snapshot ?? []));
  const rows = areRates ? ratedRows(intervals) : whole.functions;
  const problems = files.map(({ problem }) => problem && printable(problem));
  const head = wrap([heading(files, intervals, options)], terminal);
  const foot = wrap([...problems, ...footnotes(whole, [])], terminal).slice(0, Math.ceil(height / 4));
  // Besides the rows, there are two empty lines, the titles, and the line on the rows that are left out.
  const room = Math.max(1, height - head.length - foot.length - 4);
  const { rows: shown, leftOut } = topRows(inOrder(rows, column), Math.min(top, room));
  const parts = [head, watchTable(shown, terminal), [...leftOut, ...foot]].filter((lines) => lines.length > 0);
  return parts.flatMap((lines) => ["", ...lines]).slice(1, height + 1);
}
