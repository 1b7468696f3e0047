import { parseDuration } from "../../runtime/text/duration.ts";
import { TimedError } from "../../transformer/core/errors.ts";
import { parseDefaults } from "../../transformer/core/settings.ts";
import { quote } from "../../transformer/core/suggest.ts";
import { choose, readArguments } from "../arguments.ts";
import { Failure } from "../failure.ts";
import { REPORT_OPTIONS, type ReportOptions, readReportOptions } from "../report/options.ts";

export const HELP = `Usage: timed run [OPTION...] FILE [ARG...]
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
  --no-profile     no sampler. Under it, eventLoopUtilization() reads near 1
  --out PATH       write the report to this file, such as report.html
  --format FORMAT  as for \`timed report\`. Default: what the extension of --out
                   says, or else the main rows, paths and lines
  --sort COLUMN    total (default), self, calls, or another column
  --top N          the first N rows and paths, or all. Default: one screen

Examples:
  timed run src/main.ts --port 8080
  timed run --out report.html -- npm start

Exit status: that of the program, or 2 for bad usage.
`;

const OPTIONS = ["include", "exclude", "auto", "defaults", "after", ...REPORT_OPTIONS] as const;
const NO_PROFILE = "no-profile";
const AUTO = { all: "all", exported: "exported", async: "async", none: "" };

/** What to time, in the words that `ts-timed/register` reads. */
export interface Selection {
  include: string;
  exclude: string;
  auto: string;
  defaults: string;
}

export interface Request {
  /** The file or the command, and then its arguments. */
  program: string[];
  isCommand: boolean;
  selection: Selection;
  hasProfile: boolean;
  /** Each process forgets what it did until it is this old. */
  afterMs?: number;
  report: ReportOptions;
  /** Where a report with no file goes. */
  stream: "stdout" | "stderr";
  /** No format was asked for, by name or by a file's extension. */
  isOverview: boolean;
}

function readDefaults(text: string): string {
  try {
    parseDefaults(text, "--defaults");
    return text;
  } catch (error) {
    throw error instanceof TimedError ? new Failure(error.message.replace(/^ts-timed: /, "")) : error;
  }
}

function readAfter(text: string | undefined): number | undefined {
  const ms = text === undefined ? undefined : parseDuration(text);
  if (text !== undefined && ms === undefined)
    throw new Failure(`--after takes a time with its unit, such as 10s, not ${quote(text)}`);
  return ms;
}

/** Gives `undefined` when help is asked for. */
export function readRequest(args: string[]): Request | undefined {
  // Our options end at the first word that is none, since the rest belong to the program.
  const given: Partial<Record<(typeof OPTIONS)[number], string>>[] = [];
  const rest = [...args];
  let hasProfile = true;
  while (rest[0]?.startsWith("-") && rest[0] !== "--") {
    const words = rest.splice(0, rest[0].includes("=") || rest[0] === `--${NO_PROFILE}` ? 1 : 2);
    const { help, flags, options, positionals } = readArguments(words, OPTIONS, [NO_PROFILE]);
    if (help) return undefined;
    if (flags.has(NO_PROFILE)) hasProfile = false;
    if (positionals[0] === "-") throw new Failure("a program on standard input cannot be timed; put it in a file");
    given.push(options);
  }
  const isCommand = rest[0] === "--";
  const program = rest.slice(isCommand ? 1 : 0);
  if (!program[0]) throw new Failure("name what to run, as in `timed run app.js` or `timed run -- npm start`");

  const options: (typeof given)[number] = Object.assign({}, ...given);
  const listOf = (name: "include" | "exclude"): string => given.flatMap((each) => each[name] ?? []).join();
  const selection = {
    include: listOf("include"),
    exclude: listOf("exclude"),
    auto: AUTO[choose("auto", options.auto ?? "all", AUTO)],
    defaults: readDefaults(options.defaults?.trim() ?? ""),
  };
  const report = readReportOptions(options);
  const stream = options.out === "-" ? "stdout" : "stderr";
  return {
    program,
    isCommand,
    selection,
    hasProfile,
    afterMs: readAfter(options.after),
    report,
    stream,
    isOverview: !options.format && report.format === "table",
  };
}
