import type { Row } from "../../runtime/model/types.ts";
import { matchRows } from "./match.ts";
import { figureOf, type Metric } from "./metrics.ts";
import { doubtAbout } from "./noise.ts";

/** In the order that they are listed. */
export const VERDICTS = ["slower", "faster", "new", "gone", "unsure", "same"] as const;
export type Verdict = (typeof VERDICTS)[number];

/** A change of this much in the share of calls that fail is pointed out, because failing is often quicker. */
const NOTABLE_ERROR_SHARE = 0.1;
/** Functions have moved alike when this share of them is within this factor of their median change. */
const ALIKE = { share: 0.75, within: 1.1 };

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

type Judgement = Pick<Finding, "verdict" | "change" | "notes">;

/** Leaves each row of a function with one self time, in `selfMs`: `selfBusyMs` if all have it, or else the older one. */
function withOneSelfTime(sides: Row[][]): Row[][] {
  const allHaveBusy = sides.flat().every((row) => typeof row.selfBusyMs === "number");
  return sides.map((rows) =>
    rows.map(({ selfBusyMs = null, ...row }) => (allHaveBusy ? { ...row, selfMs: selfBusyMs } : row)),
  );
}

/** The best is that which the machine disturbed least. */
function bestFirst(runs: Row[], metric: Metric): Row[] {
  const figure = (row: Row): number => figureOf(row, metric) ?? Number.MAX_VALUE;
  return runs.toSorted((a, b) => figure(a) - figure(b));
}

function errorNotes(base: Row, head: Row): string[] {
  const [before, after] = [base, head].map((row) => row.calls && row.errors / row.calls);
  const percent = (share: number): string => `${Math.round(share * 100)}%`;
  return Math.abs(after - before) < NOTABLE_ERROR_SHARE ? [] : [`errors ${percent(before)} to ${percent(after)}`];
}

function judgePair(baseRuns: Row[], headRuns: Row[], metric: Metric, factor: number): Judgement {
  const [[base], [head]] = [baseRuns, headRuns];
  const [before, after] = [figureOf(base, metric), figureOf(head, metric)];
  const notes = errorNotes(base, head);
  if (before === null || after === null) return { verdict: "unsure", change: null, notes: ["no figure", ...notes] };
  const change = before > 0 ? after / before - 1 : after > 0 ? null : 0;
  if (after <= before * factor && before <= after * factor) return { verdict: "same", change, notes };
  const doubt =
    after > before ? doubtAbout(baseRuns, head, metric, factor) : doubtAbout(headRuns, base, metric, factor);
  if (doubt) return { verdict: "unsure", change, notes: [doubt, ...notes] };
  return { verdict: after > before ? "slower" : "faster", change, notes };
}

/** A finding for each function: by verdict, and then by how much time is at stake. */
export function judge(baseRuns: Row[][], headRuns: Row[][], metric: Metric, threshold: number): Finding[] {
  const findings = matchRows(baseRuns, headRuns).map(({ addedUp, ...runs }): Finding => {
    const sides = withOneSelfTime([runs.base, runs.head]).map((rows) => bestFirst(rows, metric));
    const [base, head] = sides.map((rows) => rows.at(0));
    const judged: Judgement =
      base && head
        ? judgePair(sides[0], sides[1], metric, 1 + threshold)
        : { verdict: head ? "new" : "gone", change: null, notes: [] };
    if (addedUp) judged.notes.push("functions of this name added up");
    return { row: (head ?? base) as Row, base, head, ...judged };
  });
  const stake = ({ base, head }: Finding): number => Math.abs((head?.totalMs ?? 0) - (base?.totalMs ?? 0));
  return findings.sort((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict) || stake(b) - stake(a));
}

/** The slowdown that nearly all functions share, if one of them fails. It changes no verdict. */
export function sharedSlowdown(findings: Finding[]): number | undefined {
  const ratios = findings.flatMap(({ change }) => (change === null ? [] : 1 + change)).sort((a, b) => a - b);
  if (ratios.length < 2 || !findings.some((each) => each.verdict === "slower")) return undefined;
  const median = ratios[ratios.length >> 1];
  const alike = ratios.filter((ratio) => ratio < median * ALIKE.within && median < ratio * ALIKE.within);
  return median > ALIKE.within && alike.length >= ratios.length * ALIKE.share ? median - 1 : undefined;
}
