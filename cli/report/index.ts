// `timed report`
import fs from "node:fs";
import path from "node:path";
import type { Terminal } from "../../runtime/host.browser.ts";
import { renderTable } from "../../runtime/table.ts";
import type { Row } from "../../runtime/types.ts";
import { choose, readArguments } from "../arguments.ts";
import { Failure } from "../failure.ts";
import { jsonList } from "../json.ts";
import { NO_TERMINAL, print, save, stdoutTerminal } from "../output.ts";
import { listFiles, readMerged } from "../snapshots/read.ts";
import { csv } from "./csv.ts";
import { html } from "./html.ts";
import { markdown } from "./markdown.ts";
import { type Column, columnTitle, ORDERS } from "./sort.ts";

const HELP = `Usage: timed report FILE... [--format FORMAT] [--out PATH] [--sort COLUMN]

Merges snapshots from any number of threads, processes or runs, and prints them.
A FILE is a snapshot, a folder of them, or - for standard input.

  --format FORMAT  table, json, markdown, csv or html. Default: what the
                   extension of --out says, or else table
  --out PATH       write to this file. If anything fails, it is left as it was
  --sort COLUMN    total (default), self, calls, errors, slow, mean, min, p50,
                   p90, p99 or max, largest first; function or where, from A to Z

Example:
  TIMED=json:timings/%p.json node app.js
  timed report timings --out report.html

Exit status: 0, or 2 for bad usage or unreadable input.
`;

export interface Context {
  files: string[];
  column: Column;
  terminal: Terminal;
}

function* json(rows: Row[]): Generator<string> {
  yield '{"format":1,"functions":';
  yield* jsonList(rows);
  yield "}\n";
}

const FORMATS = {
  table: (rows, { terminal }) => [renderTable(rows, terminal), "\n"],
  json,
  markdown,
  csv,
  html,
} satisfies Record<string, (rows: Row[], context: Context) => Iterable<string>>;

const FORMAT_OF_EXTENSION: Record<string, string> = {
  ".json": "json",
  ".md": "markdown",
  ".csv": "csv",
  ".html": "html",
  ".htm": "html",
};

function isAmong(out: string, files: string[]): boolean {
  const real = (file: string): string | false =>
    fs.existsSync(file) && fs.statSync(file).isFile() && fs.realpathSync(file);
  const target = real(out);
  return target !== false && files.some((file) => real(file) === target);
}

export async function report(args: string[]): Promise<number> {
  const { help, options, positionals } = readArguments(args, ["format", "out", "sort"]);
  if (help) {
    await print([HELP]);
    return 0;
  }
  const out = options.out === "-" ? undefined : options.out;
  const impliedFormat = FORMAT_OF_EXTENSION[path.extname(out ?? "").toLowerCase()] ?? "table";
  const format = choose("format", options.format ?? impliedFormat, FORMATS);
  const column = choose("sort", columnTitle(options.sort ?? "total"), ORDERS);
  if (positionals.length === 0) throw new Failure("name a snapshot, as in `timed report timings.json`");
  const files = await listFiles(positionals);
  // As JSON, too: the next report of that folder would count every call twice.
  if (out && isAmong(out, files)) throw new Failure(`${out}: --out would overwrite a snapshot that is being read`);

  const rows = (await readMerged(files)).sort(ORDERS[column]);
  const text = FORMATS[format](rows, { files, column, terminal: out ? NO_TERMINAL : stdoutTerminal() });
  if (out) save(out, text);
  else await print(text);
  return 0;
}
