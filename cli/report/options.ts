// The options that say what a report looks like and where it goes, for `timed report` and `timed run`.
import path from "node:path";
import { quote } from "../../transformer/core/suggest.ts";
import { oneOf, TEXT, type Values } from "../arguments.ts";
import { Failure } from "../failure.ts";
import type { Format, View } from "./render.ts";
import { columnTitle, ORDERS } from "./sort.ts";

function readTop(text: string): number | undefined {
  return text.toLowerCase() === "all" ? Infinity : /^0*[1-9]\d*$/.test(text) ? Number(text) : undefined;
}

/** Only the names, since `timed run` reads its options before it starts the program, and should not wait for the formats. */
// biome-ignore format: a list
const FORMAT_NAMES = { tree: 0, lines: 0, folded: 0, pprof: 0, cpuprofile: 0, table: 0, json: 0, markdown: 0, csv: 0, html: 0 } satisfies Record<Format, 0>;

export const REPORT_OPTIONS = {
  format: oneOf(FORMAT_NAMES),
  out: TEXT,
  sort: oneOf(ORDERS, columnTitle),
  top: { takes: "a whole number from 1 up, or all", read: readTop },
};

export interface ReportOptions extends Pick<View, "column" | "top"> {
  format: Format;
  out?: string;
  /** Where a report with no file goes. */
  stream: NodeJS.WriteStream;
}

const FORMAT_OF_ENDING: [RegExp, Format][] = [
  [/\.json$/i, "json"],
  [/\.(md|markdown)$/i, "markdown"],
  [/\.csv$/i, "csv"],
  [/\.html?$/i, "html"],
  [/\.(folded|collapsed)$/i, "folded"],
  [/\.(pprof|pprof\.gz|pb\.gz)$/i, "pprof"],
  [/\.cpuprofile$/i, "cpuprofile"],
];

/** Formats that people expect of a profiler. Any other ending, such as `.txt`, `.log` or a date, gets the table. */
const FOREIGN_ENDING =
  /\.(svgz?|png|jpe?g|gif|webp|avif|bmp|tiff?|pdf|e?ps|dot|gv|xml|xhtml|ya?ml|toml|tsv|xlsx?|ods|docx?|rtf|jsonl|ndjson|json5|speedscope|prof|pstats|callgrind|perf|trace|pftrace|jfr|pb|prom|parquet|sqlite3?|db|gz|tgz|bz2|xz|zst|zip|tar)$/i;

function formatOfPath(out: string): Format {
  const name = path.basename(out);
  const implied = FORMAT_OF_ENDING.find(([ending]) => ending.test(name))?.[1];
  const [foreign] = FOREIGN_ENDING.exec(name) ?? [];
  if (implied || !foreign) return implied ?? "table";
  throw new Failure(
    `--out ${quote(out)}: there is no ${foreign} format. The formats are html (.html, with a flame graph), json (.json), ` +
      "markdown (.md), csv (.csv), folded (.folded), pprof (.pprof, .pb.gz), cpuprofile (.cpuprofile), and table, tree and lines (.txt)",
  );
}

/** `usual` is the command's own stream. */
export function readReportOptions(given: Values<typeof REPORT_OPTIONS>, usual: NodeJS.WriteStream): ReportOptions {
  const [out, stream] = given.out === "-" ? [undefined, process.stdout] : [given.out, usual];
  const { format = formatOfPath(out ?? ""), sort: column = "total", top } = given;
  if (Number.isFinite(top) && (format === "pprof" || format === "cpuprofile")) {
    throw new Failure(`--top does not go with the format ${format}, which holds every path`);
  }
  return { format, column, top, out, stream };
}
