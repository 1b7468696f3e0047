import { isUnfollowed, sumOf } from "../../runtime/model/figures.ts";
import type { Row } from "../../runtime/model/types.ts";
import type { Calls } from "../snapshots/read.ts";
import { type BegunRow, begunCalls, withUnfinished } from "./begun.ts";
import type { Doubt } from "./doubts.ts";
import { matchRows } from "./match.ts";
import { figureOf, type Metric, type TimeMetric } from "./metrics.ts";
import { doubtAbout, machineSlowdown, type Pair, withCrowding } from "./noise.ts";

export const DEFAULTS = { metric: "p50", threshold: 0.2 } as const;

/** In the order that they are listed. */
export const VERDICTS = ["slower", "faster", "new", "gone", "unsure", "same"] as const;
export type Verdict = (typeof VERDICTS)[number];

/** A change of this much in the share of calls that fail is pointed out, because failing is often quicker. */
const NOTABLE_ERROR_SHARE = 0.1;
/** Functions have moved alike when this share of them is within this factor of their median change. */
const ALIKE = { share: 0.75, within: 1.1 };
/** A busy or slower machine does not explain a larger ratio. */
const MOST_BY_MACHINE = 4;

export interface Finding {
  /** The head's row, or the base's for a function that is gone. */
  row: BegunRow;
  base: BegunRow | undefined;
  head: BegunRow | undefined;
  verdict: Verdict;
  /** Why the verdict is `unsure`. */
  doubt?: Doubt;
  /** 0.25 for a quarter slower. `null` without two figures to divide. */
  change: number | null;
  notes: string[];
}

type Judgement = Pick<Finding, "verdict" | "doubt" | "change" | "notes">;

/** How many times slower the machine was for the head than for the base, and how many times faster. */
type Machine = Record<"slower" | "faster", number>;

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

function changeOf(before: number, after: number): number | null {
  return before > 0 ? after / before - 1 : after > 0 ? null : 0;
}

function verdictOf(before: number, after: number, factor: number): "slower" | "faster" | "same" {
  return after > before * factor ? "slower" : before > after * factor ? "faster" : "same";
}

function judgeCalls(base: BegunRow, head: BegunRow, factor: number): Judgement {
  const [before, after] = [base, head].map(begunCalls);
  const verdict = verdictOf(before, after, factor);
  const open = [base, head].map((row) => row.unfinished ?? 0);
  const notes = verdict !== "same" && open.some(Boolean) ? [`unfinished ${open.join(" to ")}`] : [];
  return { verdict, change: changeOf(before, after), notes };
}

function unsure(doubt: Doubt, change: number | null = null): Judgement {
  return { verdict: "unsure", doubt, change, notes: [] };
}

function judgeTime([base, head]: Pair, metric: TimeMetric, factor: number, machine: Machine): Judgement {
  if (head.some(isUnfollowed)) return unsure("promise not followed");
  if (base.some(isUnfollowed)) return unsure("promise not followed in base");
  const [before, after] = [figureOf(base[0], metric), figureOf(head[0], metric)];
  if (before === null || after === null) return unsure("no figure");

  const change = changeOf(before, after);
  const measured = (runs: Row[]): Row[] => runs.filter((row) => figureOf(row, metric) !== null);
  const doubts = {
    slower: () => doubtAbout([measured(base), measured(head)], metric, factor, machine.slower),
    faster: () => doubtAbout([measured(head), measured(base)], metric, factor, machine.faster),
  };
  const verdict = verdictOf(before, after, factor);
  if (verdict !== "same") {
    const doubt = doubts[verdict]();
    return doubt ? unsure(doubt, change) : { verdict, change, notes: [] };
  }
  // A busy spell can raise the median of the quicker side to that of the other, and hide a change.
  const hidden = metric.field === "p50Ms" && (["slower", "faster"] as const).find((each) => !doubts[each]());
  return hidden ? { verdict: hidden, change, notes: ["by its quickest calls"] } : { verdict, change, notes: [] };
}

/** Rounded up a little, so that 115 calls are within 15% of 100, though 100 * 1.15 is less than 115. */
function factorOf(threshold: number): number {
  return (1 + threshold) * (1 + 4 * Number.EPSILON);
}

/** One `by` value of a function with unfinished calls is only listed if those cannot account for its growth. */
function standsBesideAllValues({ row, base, head }: Finding, factor: number): boolean {
  if (row.unplaced === undefined) return true;
  return !!base && !!head && head.calls > (base.calls + (base.unplaced ?? 0)) * factor;
}

/** A finding for each function. */
export function judge(baseRuns: Calls[], headRuns: Calls[], metric: Metric, threshold: number): Finding[] {
  const factor = factorOf(threshold);
  const sides = [baseRuns, headRuns];
  const [baseRows, headRows] =
    metric.field === "calls" ? withUnfinished(sides) : sides.map((runs) => runs.map(withCrowding));
  const matches = matchRows(baseRows, headRows).map(({ base, head, addedUp }) => ({
    pair: [base, head].map((rows) => bestFirst(rows, metric)) as Pair,
    addedUp,
  }));
  const pairs = matches.map(({ pair }) => pair).filter((pair) => pair.every((runs) => runs.length > 0));
  const machine = {
    slower: machineSlowdown(pairs),
    faster: machineSlowdown(pairs.map(([base, head]) => [head, base])),
  };
  const findings = matches.map(({ pair, addedUp }): Finding => {
    const [base, head]: (BegunRow | undefined)[] = pair.map((rows) => rows.at(0));
    const row = (head ?? base) as BegunRow;
    let judged: Judgement = { verdict: head ? "new" : "gone", change: null, notes: [] };
    if (base && head) {
      judged = metric.field === "calls" ? judgeCalls(base, head, factor) : judgeTime(pair, metric, factor, machine);
      judged.notes.push(...errorNotes(base, head));
    }
    if (addedUp) judged.notes.push("functions of this name added up");
    if (row.isAllValues) judged.notes.push("by values added up");
    return { row, base, head, ...judged };
  });
  return findings.filter((each) => standsBesideAllValues(each, factor));
}

/**
 * A query that the base never ran has no row there, and is still more queries. Calls that are gone count against the
 * new ones, so that a function may be renamed or moved.
 */
export function withNewCallsFailing(findings: Finding[], threshold: number): Finding[] {
  const callsOf = (verdict: Verdict): number =>
    sumOf(findings, (each) => (each.verdict === verdict ? begunCalls(each.row) : 0));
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
  if (median > MOST_BY_MACHINE) return undefined;
  const alike = ratios.filter((ratio) => ratio < median * ALIKE.within && median < ratio * ALIKE.within);
  return median > ALIKE.within && alike.length >= ratios.length * ALIKE.share ? median - 1 : undefined;
}
