import { sumOf } from "../../runtime/model/figures.ts";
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
  const [fastRuns, slow] = after > before ? [baseRuns, head] : [headRuns, base];
  const doubt = metric.field !== "calls" && doubtAbout(fastRuns, slow, metric, factor);
  if (doubt) return { verdict: "unsure", change, notes: [doubt, ...notes] };
  return { verdict: after > before ? "slower" : "faster", change, notes };
}

/** Rounded up a little, so that 115 calls are within 15% of 100, though 100 * 1.15 is less than 115. */
function factorOf(threshold: number): number {
  return (1 + threshold) * (1 + 4 * Number.EPSILON);
}

/** A finding for each function. */
export function judge(baseRuns: Row[][], headRuns: Row[][], metric: Metric, threshold: number): Finding[] {
  return matchRows(baseRuns, headRuns).map(({ addedUp, ...runs }): Finding => {
    const sides = withOneSelfTime([runs.base, runs.head]).map((rows) => bestFirst(rows, metric));
    const [base, head] = sides.map((rows) => rows.at(0));
    const judged: Judgement =
      base && head
        ? judgePair(sides[0], sides[1], metric, factorOf(threshold))
        : { verdict: head ? "new" : "gone", change: null, notes: [] };
    if (addedUp) judged.notes.push("functions of this name added up");
    return { row: (head ?? base) as Row, base, head, ...judged };
  });
}

/**
 * A query that the base never ran has no row there, and is still more queries. Calls that are gone count against the
 * new ones, so that a function may be renamed or moved.
 */
export function withNewCallsFailing(findings: Finding[], threshold: number): Finding[] {
  const callsOf = (verdict: Verdict): number =>
    sumOf(findings, (each) => (each.verdict === verdict ? each.row.calls : 0));
  if (callsOf("new") <= callsOf("gone") * factorOf(threshold)) return findings;
  return findings.map((each) =>
    each.verdict === "new" ? { ...each, verdict: "slower", notes: ["not called before", ...each.notes] } : each,
  );
}

/** By verdict, and then by the time lost or saved. */
export function inListedOrder(findings: Finding[]): Finding[] {
  const stake = ({ base, head, verdict }: Finding): number => {
    const lostMs = (head?.totalMs ?? 0) - (base?.totalMs ?? 0);
    return verdict === "slower" ? lostMs : verdict === "faster" ? -lostMs : Math.abs(lostMs);
  };
  return findings.toSorted((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict) || stake(b) - stake(a));
}

/** The slowdown that nearly all functions share. It changes no verdict. */
export function sharedSlowdown(findings: Finding[]): number | undefined {
  const ratios = findings.flatMap(({ change }) => (change === null ? [] : 1 + change)).sort((a, b) => a - b);
  if (ratios.length < 2) return undefined;
  const median = ratios[ratios.length >> 1];
  const alike = ratios.filter((ratio) => ratio < median * ALIKE.within && median < ratio * ALIKE.within);
  return median > ALIKE.within && alike.length >= ratios.length * ALIKE.share ? median - 1 : undefined;
}
