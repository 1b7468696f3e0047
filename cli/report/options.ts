// The options that say what a report looks like and where it goes, for `timed report` and `timed run`.
import path from "node:path";
import { quote } from "../../transformer/core/suggest.ts";
import { choose } from "../arguments.ts";
import { Failure } from "../failure.ts";
import { FORMATS, type Format } from "./render.ts";
import { type Column, columnTitle, ORDERS } from "./sort.ts";

export const REPORT_OPTIONS = ["format", "out", "sort", "top"] as const;

export interface ReportOptions {
  format: Format;
  column: Column;
  /** Absent unless the user chose. `Infinity` for `all`. */
  top?: number;
  /** Absent for the command's own stream. */
  out?: string;
}

const FORMAT_OF_ENDING: [RegExp, Format][] = [
  [/\.json$/i, "json"],
  [/\.md$/i, "markdown"],
  [/\.csv$/i, "csv"],
  [/\.html?$/i, "html"],
  [/\.(folded|collapsed)$/i, "folded"],
  [/\.(pprof|pprof\.gz|pb\.gz)$/i, "pprof"],
];

function readTop(text: string): number {
  if (text.toLowerCase() === "all") return Infinity;
  if (/^0*[1-9]\d*$/.test(text)) return Number(text);
  throw new Failure(`--top takes a whole number from 1 up, or all, not ${quote(text)}`);
}

export function readReportOptions(given: Partial<Record<(typeof REPORT_OPTIONS)[number], string>>): ReportOptions {
  const out = given.out === "-" ? undefined : given.out;
  const implied = FORMAT_OF_ENDING.find(([ending]) => ending.test(path.basename(out ?? "")))?.[1];
  const format = choose("format", given.format ?? implied ?? "table", FORMATS);
  const column = choose("sort", columnTitle(given.sort ?? "total"), ORDERS);
  const top = given.top === undefined ? undefined : readTop(given.top);
  if (Number.isFinite(top) && (format === "folded" || format === "pprof")) {
    throw new Failure(`--top does not go with the format ${format}, which holds every path`);
  }
  return { format, column, top, out };
}
