// Works out the figures of functions that skip calls. A skipped call reads no clock, so its time is measured as self time
// of a caller, which is called its holder. An estimate therefore only moves time from a holder to the skipped function,
// and never more than the holder has.
import { type Estimate, type Facts, type Group, LEAST_WEIGHT } from "./facts.ts";
import { sumOf } from "./figures.ts";
import { groupsOf } from "./group.ts";

/** Each pass moves time at least one level further down a chain of skipped calls. */
const MOST_PASSES = 32;

/** A time for each group: all of its skipped calls added up. */
type GroupTimes = [Group, number][];

function add<Key>(sums: Map<Key, number>, key: Key, ms: number): void {
  sums.set(key, (sums.get(key) ?? 0) + ms);
}

/** Skipped calls times a mean call, for each group of one row. A group with no samples of its own takes the row's mean. */
function wantedTimes(groups: Group[]): GroupTimes {
  const [top, next] = groups.toSorted((a, b) => b.longestMs - a.longestMs);
  const nextLongestMs = Math.max(top.secondLongestMs, next?.longestMs ?? 0);
  const strayMs = top.trimsLongest * (top.longestMs - nextLongestMs) * top.longestWeight;
  const sumMs = (group: Group): number => Math.max(0, group.weightedMs - (group === top ? strayMs : 0));
  const rowMs = sumOf(groups, sumMs) / sumOf(groups, (group) => group.weight) || 0;
  return groups.map((each) => [each, each.skipped * (each.weight > LEAST_WEIGHT ? sumMs(each) / each.weight : rowMs)]);
}

/**
 * Gives, for a holder, the fraction of its skipped callees' wanted time that fits in its self time and in what it has
 * `received` itself. The part of the run that is in no self time is shared by the top level, which is holder 0, and by
 * the holders with a call in progress.
 */
function fractionThatFits(
  { measured, runMs }: Facts,
  ofNodes: boolean,
  asked: Map<number, number>,
  received: Map<number, number>,
): (holder: number) => number {
  const all = [...measured.values()].filter(({ parent }) => (parent !== undefined) === ofNodes);
  const selfOf = (at: number): number => measured.get(at)?.selfMs ?? 0;
  const lackOf = (at: number): number =>
    measured.get(at)?.openCalls === 0 ? 0 : Math.max(0, (asked.get(at) ?? 0) - selfOf(at));
  const freeMs = Math.max(0, runMs - sumOf(all, ({ selfMs }) => selfMs));
  const freeShare = Math.min(1, freeMs / sumOf([...asked.keys()], lackOf)) || 0;
  return (at) =>
    Math.min(1, (selfOf(at) + (received.get(at) ?? 0) + lackOf(at) * freeShare) / (asked.get(at) ?? 0)) || 0;
}

/** The time that each group gets. A group's time only grows from pass to pass, and no holder's self time goes below 0. */
function grantedTimes(facts: Facts, wanted: GroupTimes): GroupTimes {
  const [ofRows, ofNodes, received]: Map<number, number>[] = [new Map(), new Map(), new Map()];
  for (const [{ holderRow, holderNode, node }, ms] of wanted) {
    add(ofRows, holderRow, ms);
    if (node) add(ofNodes, holderNode, ms);
  }
  const rowFits = fractionThatFits(facts, false, ofRows, received);
  const nodeFits = fractionThatFits(facts, true, ofNodes, received);
  const granted = new Map(wanted.map(([group]) => [group, 0]));
  for (let pass = 0, hasGrown = true; hasGrown && pass < MOST_PASSES; pass++) {
    hasGrown = false;
    for (const [group, ms] of wanted) {
      const { row, node, holderRow, holderNode } = group;
      const moreMs = ms * Math.min(rowFits(holderRow), node ? nodeFits(holderNode) : 1) - (granted.get(group) ?? 0);
      if (moreMs <= ms * 1e-12) continue;
      hasGrown = true;
      add(granted, group, moreMs);
      for (const receiver of [row, node].filter(Boolean)) add(received, receiver, moreMs);
    }
  }
  return [...granted];
}

/** The rows and nodes whose totals lack the group's time, because none of their calls round it has read the clock. */
function totalsThatGrow({ row, node, holderNode, recurses }: Group, { measured }: Facts): number[] {
  function* pathOf(from: number): Generator<number> {
    for (let at = from; at; at = measured.get(at)?.parent ?? 0) yield at;
  }
  if (!recurses && measured.get(node)?.parent === holderNode) return [row, node];
  const counted = new Set(pathOf(holderNode));
  const nodes = [...pathOf(node)].filter((at) => !counted.has(at));
  return recurses ? nodes : [...new Set([row, node, ...nodes])];
}

/** Gives, by block, the figures of each row and node that has gained or lost time. */
export function estimate(facts: Facts): Map<number, Estimate> {
  const { measured } = facts;
  const byRow = groupsOf(facts.groups, ({ row }) => `${row}`);
  const wanted = byRow.flatMap(wantedTimes).filter(([group]) => group.skipped > 0);

  const estimates = new Map<number, Estimate>();
  function change(all: number[], flag: "isSampled" | "hasSampledCallee", totalMs: number, selfMs: number): void {
    for (const at of all.filter((each) => measured.has(each))) {
      const known = estimates.get(at) ?? ({ ...measured.get(at) } as Estimate);
      const times = { totalMs: known.totalMs + totalMs, busyMs: known.busyMs + totalMs, selfMs: known.selfMs + selfMs };
      estimates.set(at, Object.assign(known, times, { [flag]: true }));
    }
  }
  for (const [group, ms] of grantedTimes(facts, wanted)) {
    const { row, node, holderRow, holderNode } = group;
    change([holderRow, holderNode], holderRow === row ? "isSampled" : "hasSampledCallee", 0, -ms);
    change([row, node], "isSampled", 0, ms);
    change(totalsThatGrow(group, facts), "isSampled", ms, 0);
  }

  const onlyCallers = new Map<number, number>();
  for (const groups of byRow) {
    const [{ row, callerRow }] = groups;
    const known = estimates.get(row) ?? ({} as Estimate);
    const weight = sumOf(groups, (group) => group.weight);
    known.isWarm = weight >= 1;
    if (groups.some((group) => group.recurses) && !measured.get(row)?.pauses) {
      known.meanMs = sumOf(groups, (group) => group.weightedMsWithCallees) / weight || 0;
    }
    if (groups.every((group) => group.callerRow === callerRow)) onlyCallers.set(row, callerRow);
  }
  // Keeps each total within its only caller's. The steps above miss a caller that is a skipped call of a recursion.
  for (const [at, own] of measured) {
    const known = estimates.get(at);
    const callerAt = own.parent ?? onlyCallers.get(at) ?? 0;
    const caller = own.pauses ? undefined : measured.get(callerAt);
    if (!known) continue;
    const limitMs = caller?.openCalls === 0 ? (estimates.get(callerAt) ?? caller).totalMs : Infinity;
    known.totalMs = Math.max(own.totalMs, Math.min(known.totalMs, limitMs));
    known.busyMs = Math.min(known.busyMs, known.totalMs);
    known.selfMs = Math.max(0, Math.min(known.selfMs, known.busyMs));
  }
  return estimates;
}
