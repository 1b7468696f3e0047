import type { Row } from "../../runtime/types.ts";
import { matchRows } from "./match.ts";
import { figureOf, type Metric } from "./metrics.ts";
import { doubtAbout, type Rule, ruleFor } from "./noise.ts";

/** In the order that they are listed. */
export const VERDICTS = ["slower", "faster", "new", "gone", "unsure", "same"] as const;
export type Verdict = (typeof VERDICTS)[number];

/** A change of this much in the share of calls that fail is pointed out, because failing is often quicker. */
const NOTABLE_ERROR_SHARE = 0.1;

export interface Finding {
  /** The head's row, or the base's for a function that is gone. */
  row: Row;
  base: Row | undefined;
  head: Row | undefined;
  verdict: Verdict;
  /** 0.25 for a quarter slower. `null` without two figures to divide. */
  change: number | null;
  notes: string[];
}

/** The run that the machine disturbed least. */
function bestRun(runs: Row[], metric: Metric): Row | undefined {
  const figure = (row: Row): number => figureOf(row, metric) ?? Number.MAX_VALUE;
  return runs.toSorted((a, b) => figure(a) - figure(b))[0];
}

function errorNotes(base: Row, head: Row): string[] {
  const [before, after] = [base, head].map((row) => row.calls && row.errors / row.calls);
  const percent = (share: number): string => `${Math.round(share * 100)}%`;
  return Math.abs(after - before) < NOTABLE_ERROR_SHARE ? [] : [`errors ${percent(before)} to ${percent(after)}`];
}

function judgePair(base: Row, head: Row, rule: Rule): Pick<Finding, "verdict" | "change" | "notes"> {
  const [before, after] = [figureOf(base, rule.metric), figureOf(head, rule.metric)];
  const notes = errorNotes(base, head);
  if (before === null || after === null) return { verdict: "unsure", change: null, notes: ["no figure", ...notes] };
  const change = before > 0 ? after / before - 1 : after > 0 ? null : 0;
  if (after <= before * rule.factor && before <= after * rule.factor) return { verdict: "same", change, notes };
  const doubt = after > before ? doubtAbout(base, head, rule) : doubtAbout(head, base, rule);
  if (doubt) return { verdict: "unsure", change, notes: [doubt, ...notes] };
  return { verdict: after > before ? "slower" : "faster", change, notes };
}

/** A finding for each function: by verdict, and then by how much time is at stake. */
export function judge(baseRuns: Row[][], headRuns: Row[][], metric: Metric, threshold: number): Finding[] {
  const matches = matchRows(baseRuns, headRuns).map(({ base, head, addedUp }) => ({
    base: bestRun(base, metric),
    head: bestRun(head, metric),
    addedUp,
  }));
  const pairs = matches.flatMap(({ base, head }): [Row, Row][] => (base && head ? [[base, head]] : []));
  const rule = ruleFor(pairs, metric, threshold);
  const findings = matches.map(({ base, head, addedUp }): Finding => {
    const judged: Pick<Finding, "verdict" | "change" | "notes"> =
      base && head ? judgePair(base, head, rule) : { verdict: head ? "new" : "gone", change: null, notes: [] };
    if (addedUp) judged.notes.push("functions of this name added up");
    return { row: (head ?? base) as Row, base, head, ...judged };
  });
  const stake = ({ base, head }: Finding): number => Math.abs((head?.totalMs ?? 0) - (base?.totalMs ?? 0));
  return findings.sort((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict) || stake(b) - stake(a));
}
