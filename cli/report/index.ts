// `timed report`
import path from "node:path";
import { MOST_ROWS } from "../../runtime/text/table.ts";
import { isSameFile } from "../../transformer/hosts/find.ts";
import { FLAG, readArguments } from "../arguments.ts";
import { Failure } from "../failure.ts";
import { print, save } from "../output.ts";
import { listFiles, readMerged } from "../snapshots/read.ts";
import { REPORT_OPTIONS, readReportOptions } from "./options.ts";
import { render } from "./render.ts";
import { viewFor } from "./view.ts";

const HELP = `Usage: timed report FILE... [--format FORMAT] [--out PATH] [--sort COLUMN] [--top N] [--watch]

Merges snapshots from any number of threads, processes or runs, and prints them.
A FILE is a snapshot, a folder of them, or - for standard input.

  --format FORMAT  table, lines, json, markdown, csv or html; of the caller
                   tree: tree, folded, pprof or cpuprofile. Default: what the
                   extension of --out says, or else table
  --out PATH       write to this file. If anything fails, it is left as it was
  --sort COLUMN    total (default), self, busy, wait, block, calls, errors, slow,
                   mean, min, p50, p90, p99 or max, largest first; function or
                   where, from A to Z
  --top N          only the first N rows, or paths of the tree. Default: 40 on a
                   terminal, and otherwise all
  --watch          follow a running program: rates and percentiles of its last
                   interval

Examples:
  TIMED=tree,json:timings/%p.json node app.js
  timed report timings --out report.html

  TIMED=json:timings/%p.json,interval:2s node server.js &
  timed report timings --watch

Exit status: 0, or 2 for bad usage or unreadable input.`;

export async function report(args: string[]): Promise<number> {
  const { values, words } = readArguments(args, { ...REPORT_OPTIONS, watch: FLAG }, HELP);
  const options = readReportOptions(values, process.stdout);
  if (words.length === 0) throw new Failure("name a snapshot, as in `timed report timings.json`");
  if (values.watch) return (await import("./watch/index.ts")).watch(words, options);
  const { format, out } = options;
  const files = await listFiles(words);
  // As JSON, too: the next report of that folder would count every call twice.
  if (out && files.some((file) => isSameFile(file, out)))
    throw new Failure(`${out}: --out would overwrite a snapshot that is being read`);

  const onTerminal = !out && process.stdout.isTTY;
  if (onTerminal && format === "pprof") throw new Failure("a pprof profile is not text; add --out timings.pb.gz");
  if (onTerminal && ["table", "tree", "lines"].includes(format)) options.top ??= MOST_ROWS;
  const sources = files.map((file) => (file === "-" ? "standard input" : path.basename(file)));
  const pieces = render(await readMerged(files), format, viewFor(options, sources, files));
  if (out) save(out, pieces);
  else await print(pieces);
  return 0;
}
