// `timed report`
import path from "node:path";
import { MOST_ROWS } from "../../runtime/text/table.ts";
import { readArguments } from "../arguments.ts";
import { Failure } from "../failure.ts";
import { isSameFile } from "../find.ts";
import { NO_TERMINAL, print, save, stdoutTerminal } from "../output.ts";
import { listFiles, readMerged } from "../snapshots/read.ts";
import { isForScreen, REPORT_OPTIONS, readReportOptions } from "./options.ts";
import { render } from "./render.ts";
import { sourceLines } from "./source-lines.ts";

const HELP = `Usage: timed report FILE... [--format FORMAT] [--out PATH] [--sort COLUMN] [--top N] [--watch]

Merges snapshots from any number of threads, processes or runs, and prints them.
A FILE is a snapshot, a folder of them, or - for standard input.

  --format FORMAT  table, lines, json, markdown, csv or html; of the caller
                   tree: tree, folded or pprof. Default: what the extension of
                   --out says, or else table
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

Exit status: 0, or 2 for bad usage or unreadable input.
`;

export async function report(args: string[]): Promise<number> {
  const { help, flags, options: given, positionals } = readArguments(args, REPORT_OPTIONS, ["watch"]);
  if (help) {
    await print([HELP]);
    return 0;
  }
  const options = readReportOptions(given);
  if (positionals.length === 0) throw new Failure("name a snapshot, as in `timed report timings.json`");
  if (flags.has("watch")) return (await import("./watch/index.ts")).watch(positionals, options);
  const { format, column, top, out } = options;
  const files = await listFiles(positionals);
  // As JSON, too: the next report of that folder would count every call twice.
  if (out && files.some((file) => isSameFile(file, out)))
    throw new Failure(`${out}: --out would overwrite a snapshot that is being read`);

  const onTerminal = !out && process.stdout.isTTY;
  if (onTerminal && format === "pprof") throw new Failure("a pprof profile is not text; add --out timings.pb.gz");
  const pieces = render(await readMerged(files), format, {
    column,
    top: top ?? (onTerminal && ["table", "tree", "lines"].includes(format) ? MOST_ROWS : undefined),
    terminal: out ? NO_TERMINAL : stdoutTerminal(),
    sources: files.map((file) => (file === "-" ? "standard input" : path.basename(file))),
    codeOf: sourceLines([".", ...files.map((file) => path.dirname(file))], isForScreen(options, process.stdout)),
    warn: (text) => console.error(`timed: ${text}`),
  });
  if (out) save(out, pieces);
  else await print(pieces);
  return 0;
}
