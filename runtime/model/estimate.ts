// Works out the figures of sampled functions. The time of a skipped call has been measured, as part of its holder's self
// time. So an estimate only moves time from a holder to the skipped function, and never more than the holder has.
import { CREDIT, type Estimate, type Facts, type Group, LEAST_WEIGHT, STRETCHES, WAITS } from "./facts.ts";
import { sumOf } from "./figures.ts";
import { groupRows } from "./group.ts";

/** Each pass lets time reach skipped calls that are one level deeper, or more. */
const MOST_PASSES = 32;

type Sums = Map<number, number>;

function add(sums: Sums, key: number, ms: number): void {
  sums.set(key, (sums.get(key) ?? 0) + ms);
}

/** The time of all skipped calls in each group of one row. It may depend on the caller, so own samples come first. */
function wantedTimes(groups: Group[]): [Group, number][] {
  const [top, next] = groups.toSorted((a, b) => b.longestMs - a.longestMs);
  const nextLongestMs = Math.max(top.secondLongestMs, next?.longestMs ?? 0);
  const strayMs = top.trimsLongest * (top.longestMs - nextLongestMs) * top.longestWeight;
  const sumMs = (group: Group): number => Math.max(0, group.weightedMs - (group === top ? strayMs : 0));
  const rowMs = sumOf(groups, sumMs) / sumOf(groups, (group) => group.weight) || 0;
  return groups.map((each) => [each, each.skipped * (each.weight > LEAST_WEIGHT ? sumMs(each) / each.weight : rowMs)]);
}

/**
 * Gives the share that a holder has of what is asked of it. Time that is in no figure is shared between holder 0, which
 * is the top level, and the holders that have not ended.
 */
function limiter({ measured, runMs }: Facts, ofNodes: boolean, asked: Sums, received: Sums): (at: number) => number {
  const all = [...measured.values()].filter(({ parent }) => (parent !== undefined) === ofNodes);
  const selfOf = (at: number): number => measured.get(at)?.selfMs ?? 0;
  const lackOf = (at: number): number =>
    measured.get(at)?.openCalls === 0 ? 0 : Math.max(0, (asked.get(at) ?? 0) - selfOf(at));
  const freeMs = Math.max(0, runMs - sumOf(all, ({ selfMs }) => selfMs));
  const freeShare = Math.min(1, freeMs / sumOf([...asked.keys()], lackOf)) || 0;
  return (at) =>
    Math.min(1, (selfOf(at) + (received.get(at) ?? 0) + lackOf(at) * freeShare) / (asked.get(at) ?? 0)) || 0;
}

/** The time that each group gets. It only grows from pass to pass, and no holder is ever left with less than none. */
function grant(facts: Facts, wanted: [Group, number][]): Sums {
  const [ofRows, ofNodes, received, granted]: Sums[] = [new Map(), new Map(), new Map(), new Map()];
  for (const [{ holderRow, holderNode, node }, ms] of wanted) {
    add(ofRows, holderRow, ms);
    if (node) add(ofNodes, holderNode, ms);
  }
  const [rowLimit, nodeLimit] = [limiter(facts, false, ofRows, received), limiter(facts, true, ofNodes, received)];
  for (let pass = 0, hasGrown = true; hasGrown && pass < MOST_PASSES; pass++) {
    hasGrown = false;
    for (const [{ at, row, node, holderRow, holderNode }, ms] of wanted) {
      const moreMs = ms * Math.min(rowLimit(holderRow), node ? nodeLimit(holderNode) : 1) - (granted.get(at) ?? 0);
      if (moreMs <= ms * 1e-12) continue;
      hasGrown = true;
      add(granted, at, moreMs);
      for (const receiver of [row, node].filter(Boolean)) add(received, receiver, moreMs);
    }
  }
  return granted;
}

/** The rows and nodes whose totals lack the group's time: those whose calls round it were all skipped. */
function totalsThatGrow({ row, node, holderNode, isInner }: Group, { measured }: Facts): number[] {
  if (measured.get(row)?.pauses) return isInner ? [row] : [row, node];
  function* pathOf(from: number): Generator<number> {
    for (let at = from; at; at = measured.get(at)?.parent ?? 0) yield at;
  }
  if (!isInner && measured.get(node)?.parent === holderNode) return [row, node];
  const counted = new Set(pathOf(holderNode));
  const nodes = [...pathOf(node)].filter((at) => !counted.has(at));
  return isInner ? nodes : [...new Set([row, node, ...nodes])];
}

/** Gives the figures of each row and node that sampling has touched. */
export function estimate(facts: Facts): Map<number, Estimate> {
  const { measured } = facts;
  const byRow = groupRows(facts.groups, ({ kind, row }) => `${kind} ${row}`);
  const wanted = byRow.flatMap(wantedTimes).filter(([group]) => group.skipped > 0);
  const ofKind = (kind: number): [Group, number][] => wanted.filter(([group]) => group.kind === kind);
  const granted = grant(facts, ofKind(STRETCHES));

  const estimates = new Map<number, Estimate>();
  function change(all: number[], flag: "isSampled" | "hasSampledCallee", totalMs: number, busyMs: number, selfMs = 0) {
    for (const at of all.filter((each) => measured.has(each))) {
      const known = estimates.get(at) ?? ({ ...measured.get(at) } as Estimate);
      const times = { totalMs: known.totalMs + totalMs, busyMs: known.busyMs + busyMs, selfMs: known.selfMs + selfMs };
      estimates.set(at, Object.assign(known, times, { [flag]: true }));
    }
  }
  const msOfOne: Sums = new Map();
  for (const [group] of ofKind(STRETCHES)) {
    const { at, row, node, holderRow, holderNode } = group;
    const ms = granted.get(at) ?? 0;
    msOfOne.set(at, ms / group.skipped);
    change([holderRow, holderNode], holderRow === row ? "isSampled" : "hasSampledCallee", 0, 0, -ms);
    change([row, node], "isSampled", 0, 0, ms);
    change(totalsThatGrow(group, facts), "isSampled", ms, ms);
  }
  for (const [{ row, node, isInner }, ms] of ofKind(WAITS)) change(isInner ? [row] : [row, node], "isSampled", ms, 0);
  for (const [{ row, skipped, holderRow, holderNode }] of ofKind(CREDIT)) {
    change([holderRow, holderNode], "hasSampledCallee", 0, skipped * (msOfOne.get(row) ?? 0));
  }

  const onlyCallers: Sums = new Map();
  for (const groups of byRow.filter(([{ kind }]) => kind === STRETCHES)) {
    const [{ row, callerRow }] = groups;
    const known = estimates.get(row) ?? ({} as Estimate);
    const weight = sumOf(groups, (group) => group.weight);
    known.isSettled = weight >= 1;
    if (groups.some((group) => group.isInner) && !measured.get(row)?.pauses) {
      known.meanMs = sumOf(groups, (group) => group.weightedMsWithCallees) / weight || 0;
    }
    if (groups.every((group) => group.callerRow === callerRow)) onlyCallers.set(row, callerRow);
  }
  // A skipped call of a recursion is no holder, so what it calls has not yet been limited by its total.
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
