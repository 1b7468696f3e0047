// `timed compare`
import { hasCalls } from "../../runtime/model/figures.ts";
import { quote } from "../../transformer/core/suggest.ts";
import { oneOf, readArguments, TEXT } from "../arguments.ts";
import { Failure, say } from "../failure.ts";
import { print } from "../output.ts";
import { type Calls, listFiles, readEach } from "../snapshots/read.ts";
import { NOT_COMPARABLE } from "./doubts.ts";
import { FORMATS } from "./formats.ts";
import { DEFAULTS, inListedOrder, judge, sharedSlowdown, withNewCallsFailing } from "./judge.ts";
import { METRICS } from "./metrics.ts";
import { select } from "./select.ts";

const HELP = `Usage: timed compare BASE HEAD [OPTION...]

Lists the functions that are slower, faster, new or gone in HEAD, paired by file,
name and context. BASE and HEAD are each a snapshot, or a folder with one for
each run, of which every function's best counts.

  --metric METRIC      p50 (default), p90, p99, mean, total, self or calls
  --match GLOB         only rows whose name, context, file or kind matches. It
                       can be repeated
  --threshold PERCENT  the growth that is allowed. Default: 20%
  --format FORMAT      table (default), markdown for a pull request, or json

Counts have no noise, so this catches a change that adds a query for each row:
  timed compare base.json head.json --metric calls --match sql

Times do. One run a side shows a doubling, and five a change of 30%. A change
that noise could explain is listed as unsure, with what would decide it, and
does not fail.

Exit status: 0, 1 if a function is slower, or 2 for bad usage, unreadable input
or nothing to compare.`;

/** A bare number is refused: 0.5 could be half, or half a percent. */
function readPercentage(text: string): number | undefined {
  return /^(\d{1,9}(\.\d+)?|\.\d+) ?%$/.test(text) ? Number.parseFloat(text) / 100 : undefined;
}

const OPTIONS = {
  threshold: { takes: "a percentage, such as 20%", read: readPercentage },
  metric: oneOf(METRICS, (text) => text.replace(/Ms$/, "")),
  match: TEXT,
  format: oneOf(FORMATS),
};

async function readRuns(place: string): Promise<Calls[]> {
  const runs = await readEach(await listFiles([place]));
  if (runs.some(hasCalls)) return runs;
  throw new Failure(`${place}: no timed call in it, so nothing to compare; was the program built with the plugin?`);
}

export async function compare(args: string[]): Promise<number> {
  const { values, listOf, words } = readArguments(args, OPTIONS, HELP);
  const { format = "table", metric = DEFAULTS.metric, threshold = DEFAULTS.threshold } = values;
  if (words.length !== 2) {
    throw new Failure(`compare takes BASE and HEAD, each a snapshot or a folder of runs, but got ${words.length}`);
  }
  const [base, head] = words;
  const all = judge(await readRuns(base), await readRuns(head), METRICS[metric], threshold);
  const globs = listOf("match");
  const { chosen, unmatched } = select(all, globs);
  const noMatch = `no row's name, context, file or kind matches ${unmatched.map(quote).join(" or ")}`;
  if (chosen.length === 0) throw new Failure(`${noMatch}, in ${base} or ${head}`);
  if (unmatched.length > 0) say(noMatch);

  // Without `--match` a new function passes, or else any change that splits a function in two would fail.
  const countsChosen = metric === "calls" && globs.length > 0;
  const findings = inListedOrder(countsChosen ? withNewCallsFailing(chosen, threshold) : chosen);
  const fails = findings.some((each) => each.verdict === "slower");
  const shared = (countsChosen ? all : chosen).filter((each) => each.base && each.head);
  const comparable = fails || shared.some((each) => !each.doubt || !(each.doubt in NOT_COMPARABLE));
  const sharedChange = fails && metric !== "calls" ? sharedSlowdown(all) : undefined;
  await print(FORMATS[format]({ findings, metric, threshold, comparable, sharedChange }));
  if (comparable) return fails ? 1 : 0;
  throw new Failure(
    shared.length > 0
      ? `no function has a figure for ${metric} in both ${base} and ${head}`
      : `${base} and ${head} have no ${globs.length > 0 ? "matching " : ""}function in common; were they built with the same root?`,
  );
}
