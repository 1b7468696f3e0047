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
  [/\.(md|markdown)$/i, "markdown"],
  [/\.csv$/i, "csv"],
  [/\.html?$/i, "html"],
  [/\.(folded|collapsed)$/i, "folded"],
  [/\.(pprof|pprof\.gz|pb\.gz)$/i, "pprof"],
];

/** Formats that people expect of a profiler. Any other ending, such as `.txt`, `.log` or a date, gets the table. */
const FOREIGN_ENDING =
  /\.(svgz?|png|jpe?g|gif|webp|avif|bmp|tiff?|pdf|e?ps|dot|gv|xml|xhtml|ya?ml|toml|tsv|xlsx?|ods|docx?|rtf|jsonl|ndjson|json5|cpuprofile|speedscope|prof|pstats|callgrind|perf|trace|pftrace|jfr|pb|prom|parquet|sqlite3?|db|gz|tgz|bz2|xz|zst|zip|tar)$/i;

function formatOfPath(out: string): Format {
  const name = path.basename(out);
  const implied = FORMAT_OF_ENDING.find(([ending]) => ending.test(name))?.[1];
  const [foreign] = FOREIGN_ENDING.exec(name) ?? [];
  if (implied || !foreign) return implied ?? "table";
  throw new Failure(
    `--out ${quote(out)}: there is no ${foreign} format. The formats are html (.html, with a flame graph), json (.json), ` +
      "markdown (.md), csv (.csv), folded (.folded), pprof (.pprof, .pb.gz), and table, tree and lines (.txt)",
  );
}

/** Whether a report is read where it is printed. A page is a file, wherever it is printed. */
export function isForScreen({ out, format }: ReportOptions, stream: NodeJS.WriteStream): boolean {
  return !out && format !== "html" && stream.isTTY;
}

function readTop(text: string): number {
  if (text.toLowerCase() === "all") return Infinity;
  if (/^0*[1-9]\d*$/.test(text)) return Number(text);
  throw new Failure(`--top takes a whole number from 1 up, or all, not ${quote(text)}`);
}

export function readReportOptions(given: Partial<Record<(typeof REPORT_OPTIONS)[number], string>>): ReportOptions {
  const out = given.out === "-" ? undefined : given.out;
  const format = choose("format", given.format ?? formatOfPath(out ?? ""), FORMATS);
  const column = choose("sort", columnTitle(given.sort ?? "total"), ORDERS);
  const top = given.top === undefined ? undefined : readTop(given.top);
  if (Number.isFinite(top) && (format === "folded" || format === "pprof")) {
    throw new Failure(`--top does not go with the format ${format}, which holds every path`);
  }
  return { format, column, top, out };
}
