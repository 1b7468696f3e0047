// Gives the rows of functions that have stood down their times, and takes those out of their callers' self times.
import { pauses, samplingOf, selfOf, sumOf, waitOf } from "../../runtime/model/figures.ts";
import { groupsByKey } from "../../runtime/model/group.ts";
import { workOf } from "../../runtime/model/run.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { Row, Snapshot } from "../../runtime/model/types.ts";
import type { Hot, KnownCallers } from "./known-callers.ts";
import { noTimes, type SampledTime, type SampledTimes } from "./sampled-times.ts";

/** Each pass carries a bound one caller further. */
const MOST_PASSES = 16;
/** What a timed call may read too high by. */
const MOST_TIMING_MS = 0.0003;
/** The sampler may miss this much by chance. */
const LEAST_MISSED_MS = 20;
const LEAST_KNOWN_SHARE = 0.8;

interface Facts {
  times: SampledTimes;
  hot: Hot;
  callers: KnownCallers;
}

const hasSampledCallee = ({ notes = [] }: Row): boolean => notes.includes("sampled-callee");

/**
 * The measured self time of a function holds its hot callees, with their garbage collections. So it takes the sampler's
 * figure too, unless the sampler stopped early.
 */
function selfTime(rows: Row[], { times, hot }: Facts, hasStopped: boolean): number {
  const [key, measuredMs] = [placeKey(rows[0]), sumOf(rows, selfOf)];
  const { selfMs, heldMs } = times.get(key) ?? noTimes();
  if (hot.has(key)) return selfMs;
  if (hasStopped) return Math.max(0, measuredMs - heldMs);
  return heldMs > 0 || rows.some(hasSampledCallee) ? Math.min(measuredMs, selfMs) : measuredMs;
}

/** The sampler and the clock differ by a little, and a callee must not come out above its only caller. */
function totalTimes(
  measured: Map<string, number>,
  { times, hot }: Facts,
  onlyCallers: [string, string][],
): Map<string, number> {
  const least = new Map(measured);
  const carry = (totals: Map<string, number>, changed: 0 | 1, pick: (a: number, b: number) => number): void => {
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      for (const pair of onlyCallers.filter((each) => hot.has(each[changed]))) {
        totals.set(pair[changed], pick(Number(totals.get(pair[0])), Number(totals.get(pair[1]))));
      }
    }
  };
  carry(least, 1, Math.max);
  const seenMs = (key: string): number => (hot.has(key) && times.get(key)?.totalMs) || 0;
  const totals = new Map([...least].map(([key, ms]) => [key, Math.max(ms, seenMs(key))]));
  carry(totals, 0, Math.min);
  return new Map([...totals].map(([key, ms]) => [key, Math.max(ms, Number(measured.get(key)))]));
}

/** A caller that has not ended is no bound. A function's calls of itself are within its other calls. */
function onlyCallersOf({ functions, unfinished = [] }: Snapshot, { callers, times }: Facts): [string, string][] {
  const ended = new Set(functions.map(placeKey));
  for (const place of unfinished) ended.delete(placeKey(place));
  return functions.flatMap((row): [string, string][] => {
    const key = placeKey(row);
    const [only, other] = [...(callers.get(key) ?? [])].filter((caller) => caller !== key);
    const { callerMs, totalMs } = times.get(key) ?? noTimes();
    const isMain = (callerMs.get(only) ?? 0) >= totalMs * LEAST_KNOWN_SHARE - LEAST_MISSED_MS;
    return other === undefined && ended.has(only) && !pauses(row) && isMain ? [[key, only]] : [];
  });
}

function withSelf(row: Row, selfMs: number): Row {
  const sampling = { timedMs: samplingOf(row).timedMs, settledSelfMs: selfMs };
  return { ...row, selfMs: pauses(row) ? null : selfMs, selfBusyMs: selfMs, sampling };
}

/** V8 counts inlined code for its caller. The quickest timed call shows that, unless it is the end of a recursion. */
function leastTotalMs(row: Row, seen: SampledTime | undefined): number {
  const leastMs = row.calls * (row.minMs - MOST_TIMING_MS);
  const { totalMs = 0, callsMs = 0 } = seen ?? {};
  return callsMs <= totalMs && leastMs > 2 * Math.max(totalMs, row.totalMs) + LEAST_MISSED_MS ? leastMs : 0;
}

/** Such a function has a wait if it has since returned a promise. That was measured, and the profile does not hold it. */
function joinStoodDown(row: Row, seen: SampledTime | undefined, busyMs: number, selfMs: number): Row {
  const waitMs = waitOf(row) ?? 0;
  const meanMs = (busyMs * (seen?.totalMs ? seen.callsMs / seen.totalMs : 1) + waitMs) / row.calls;
  const figures = { totalMs: busyMs + waitMs, busyMs, meanMs: Math.min(row.maxMs, Math.max(row.minMs, meanMs)) };
  const notes = leastTotalMs(row, seen) > 0 && { notes: [...(row.notes ?? []), "inlined" as const] };
  return withSelf({ ...row, ...figures, ...notes }, Math.min(busyMs, selfMs));
}

/** Of the rows of a `by`, those that are known to call such a function lose the time, if they have enough. */
function lowerSelf(row: Row, siblings: Row[], lostMs: number): Row {
  const known = siblings.filter(hasSampledCallee);
  const losers = sumOf(known, selfOf) >= lostMs * LEAST_KNOWN_SHARE ? known : siblings;
  const selfMs = selfOf(row);
  if (lostMs <= 0 || selfMs === null || !losers.includes(row)) return row;
  const notes = [...new Set([...(row.notes ?? []), "sampled-callee" as const])];
  return withSelf({ ...row, notes }, Math.max(0, selfMs - lostMs * (selfMs / sumOf(losers, selfOf) || 0)));
}

/** The rows keep their order. Their self times add up to no more than the run's work, unless the measured ones do. */
export function joinRows(snapshot: Snapshot, facts: Facts, hasStopped: boolean): Row[] {
  const { times, hot } = facts;
  const rows = groupsByKey(snapshot.functions, placeKey);
  const byKey = (figure: (group: Row[], key: string) => number): Map<string, number> =>
    new Map([...rows].map(([key, group]) => [key, figure(group, key)]));
  const selves = byKey((group) => selfTime(group, facts, hasStopped));
  const measured = byKey((group, key) =>
    hot.has(key)
      ? Math.max(leastTotalMs(group[0], times.get(key)), Number(group[0].busyMs))
      : sumOf(group, (row) => row.totalMs),
  );
  const totals = totalTimes(measured, facts, onlyCallersOf(snapshot, facts));
  const selfSum = (isHot: boolean): number => sumOf([...selves], ([key, ms]) => (hot.has(key) === isHot ? ms : 0));
  const roomMs = (snapshot.run ? workOf(snapshot.run) : Infinity) - selfSum(false);
  const fit = Math.min(1, Math.max(0, roomMs) / selfSum(true)) || 0;
  return snapshot.functions.map((row) => {
    const key = placeKey(row);
    const [selfMs, siblings] = [Number(selves.get(key)), rows.get(key) ?? []];
    if (hot.has(key)) return joinStoodDown(row, times.get(key), Number(totals.get(key)), selfMs * fit);
    return lowerSelf(row, siblings, sumOf(siblings, selfOf) - selfMs);
  });
}
