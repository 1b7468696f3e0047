import { parseDuration } from "../../runtime/text/duration.ts";
import { parseDefaults } from "../../transformer/core/defaults.ts";
import { TimedError } from "../../transformer/core/errors.ts";
import { FLAG, oneOf, readArguments, TEXT } from "../arguments.ts";
import { Failure } from "../failure.ts";
import { REPORT_OPTIONS, type ReportOptions, readReportOptions } from "../report/options.ts";

const HELP = `Usage: timed run [OPTION...] FILE [ARG...]
       timed run [OPTION...] -- COMMAND [ARG...]

Runs a JavaScript or TypeScript file, or a command that starts Node, with every
function of the project timed and V8's sampler on all the rest. When it ends, or
on Ctrl-C, one report for all its threads and processes goes to standard error.

  --include GLOBS  time only these files. Default: the project, without
                   node_modules
  --exclude GLOBS  leave these files out
  --auto WHICH     all (default), exported, async, or none for @timed tags alone.
                   async is the cheapest way to see everything
  --defaults TEXT  tag options for every function, such as "slow=50ms"
  --after TIME     forget what each process did in its first TIME, such as 10s
  --no-profile     no sampler: only the timed functions
  --no-io          no rows for requests, statements, pools and outgoing calls
  --out PATH       write the report to this file, such as report.html
  --format FORMAT  as for \`timed report\`. Default: what the extension of --out
                   says, or else the main rows, paths and lines
  --sort COLUMN    total (default), self, calls, or another column
  --top N          the first N rows and paths, or all. Default: one screen

Examples:
  timed run src/main.ts --port 8080
  timed run --out report.html -- npm start

Exit status: that of the program, or 2 for bad usage.`;

/** What each value of `--auto` times. */
export const TIMED_BY_AUTO = {
  all: "function",
  exported: "exported function",
  async: "async function",
  none: "tagged function",
};

const OPTIONS = {
  include: TEXT,
  exclude: TEXT,
  auto: oneOf(TIMED_BY_AUTO),
  defaults: { takes: "tag options", read: readDefaults },
  after: { takes: "a time with its unit, such as 10s", read: parseDuration },
  ...REPORT_OPTIONS,
  "no-profile": FLAG,
  "no-io": FLAG,
};

export interface Request extends ReportOptions {
  /** The file or the command, and then its arguments. */
  program: string[];
  isCommand: boolean;
  /** What to time. */
  selection: { include: string; exclude: string; auto: keyof typeof TIMED_BY_AUTO; defaults: string };
  hasProfile: boolean;
  hasIo: boolean;
  /** Each process forgets what it did until it is this old. */
  afterMs?: number;
  /** No format was asked for, by name or by a file's extension. */
  isOverview: boolean;
}

function readDefaults(text: string): string {
  try {
    parseDefaults(text.trim(), "--defaults");
    return text.trim();
  } catch (error) {
    throw error instanceof TimedError ? new Failure(error.message.replace(/^ts-timed: /, "")) : error;
  }
}

export function readRequest(args: string[]): Request {
  // Our options end at the first word that is none, since the rest belong to the program.
  const { values, listOf, words } = readArguments(args, OPTIONS, HELP, true);
  if (words[0] === "-") throw new Failure("a program on standard input cannot be timed; put it in a file");
  const isCommand = words[0] === "--";
  const program = words.slice(isCommand ? 1 : 0);
  if (!program[0]) throw new Failure("name what to run, as in `timed run app.js` or `timed run -- npm start`");

  const { auto = "all", defaults = "", after: afterMs } = values;
  const selection = { include: listOf("include").join(), exclude: listOf("exclude").join(), auto, defaults };
  const report = readReportOptions(values, process.stderr);
  const isOverview = !values.format && report.format === "table";
  const [hasProfile, hasIo] = [!values["no-profile"], !values["no-io"]];
  return { ...report, program, isCommand, selection, hasProfile, hasIo, afterMs, isOverview };
}
