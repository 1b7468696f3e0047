// `timed compare`
import type { Row } from "../../runtime/model/types.ts";
import { quote } from "../../transformer/core/suggest.ts";
import { choose, readArguments } from "../arguments.ts";
import { Failure } from "../failure.ts";
import { print } from "../output.ts";
import { listFiles, readEach } from "../snapshots/read.ts";
import { FORMATS } from "./formats.ts";
import { judge, sharedSlowdown } from "./judge.ts";
import { figureOf, METRICS } from "./metrics.ts";

const HELP = `Usage: timed compare BASE HEAD [--threshold 20%] [--metric p50] [--format FORMAT]

Lists the functions that are slower, faster, new or gone in HEAD, matched by file
and name. BASE and HEAD are each a snapshot, or a folder with one for each run,
of which every function's best counts. Use several runs on a shared machine.

  --threshold PERCENT  the slowdown that is allowed. Default: 20%
  --metric METRIC      p50 (default), p90, p99, mean, total or self
  --format FORMAT      table (default), markdown for a pull request, or json

A change beyond the threshold that noise could explain is listed as unsure, and
does not fail. The rule is in docs/compare.md.

Exit status: 0, 1 if a function is slower, or 2 for bad usage, unreadable input
or nothing to compare.
`;

function readThreshold(text: string): number {
  const percent = /^(\d{1,9}(?:\.\d+)?|\.\d+) ?%$/.exec(text)?.[1];
  // A bare number is refused: 0.5 could be half, or half a percent.
  if (percent === undefined) throw new Failure(`--threshold takes a percentage, such as 20%, not ${quote(text)}`);
  return Number(percent) / 100;
}

async function readRuns(place: string): Promise<Row[][]> {
  const runs = await readEach(await listFiles([place]));
  if (runs.some((rows) => rows.length > 0)) return runs;
  throw new Failure(`${place}: no timed call in it, so nothing to compare; was the program built with the plugin?`);
}

export async function compare(args: string[]): Promise<number> {
  const { help, options, positionals } = readArguments(args, ["threshold", "metric", "format"]);
  if (help) {
    await print([HELP]);
    return 0;
  }
  const format = choose("format", options.format ?? "table", FORMATS);
  const metric = choose("metric", (options.metric ?? "p50").replace(/Ms$/, ""), METRICS);
  const threshold = readThreshold(options.threshold ?? "20%");
  if (positionals.length !== 2) {
    throw new Failure(
      `compare takes BASE and HEAD, each a snapshot or a folder of runs, but got ${positionals.length}`,
    );
  }
  const [base, head] = positionals;
  const findings = judge(await readRuns(base), await readRuns(head), METRICS[metric], threshold);
  const shared = findings.filter((each) => each.base && each.head);
  const comparable = shared.some((each) =>
    [each.base, each.head].every((row) => figureOf(row, METRICS[metric]) !== null),
  );
  await print(FORMATS[format]({ findings, metric, threshold, comparable, sharedChange: sharedSlowdown(findings) }));
  if (comparable) return findings.some((each) => each.verdict === "slower") ? 1 : 0;
  throw new Failure(
    shared.length > 0
      ? `no function has a figure for ${metric} in both ${base} and ${head}`
      : `${base} and ${head} have no function in common; were they built with the same root?`,
  );
}
