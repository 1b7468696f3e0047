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

/** Of one function, which with `by` has many rows. */
interface Figures {
  totalMs: number;
  selfMs: number;
  /** A timed call of a hot function has been made below it. */
  callsHot: boolean;
}

interface Facts {
  times: SampledTimes;
  hot: Hot;
  callers: KnownCallers;
  collectionMs: number;
}

/**
 * The self time of a function that is still timed holds its hot callees. It also holds their garbage collections, and
 * their stacks that were too deep to show the holder. Holders lose those two by how much they have that no sample explains.
 */
function selfTimes(measured: Map<string, Figures>, { times, hot, collectionMs }: Facts): Map<string, number> {
  const selves = new Map<string, number>();
  const surplus = new Map<string, number>();
  for (const [key, { selfMs, callsHot }] of measured) {
    const { selfMs: seenMs = 0, heldMs = 0 } = times.get(key) ?? {};
    // Some of the held time may have been in timed calls, and so was never in this self time.
    selves.set(key, hot.has(key) ? seenMs : Math.min(selfMs, Math.max(seenMs, selfMs - heldMs)));
    surplus.set(key, callsHot || heldMs > 0 ? Math.max(0, Number(selves.get(key)) - seenMs) : 0);
  }
  const unplacedMs = collectionMs + sumOf([...times.values()], (time) => time.unplacedMs);
  const share = Math.min(1, unplacedMs / sumOf([...surplus.values()], Number)) || 0;
  return new Map([...selves].map(([key, ms]) => [key, ms - Number(surplus.get(key)) * share]));
}

/** The sampler and the clock differ by a little, and a callee must not come out above its only caller. */
function totalTimes(
  measured: Map<string, Figures>,
  times: SampledTimes,
  hot: Hot,
  onlyCallers: [key: string, caller: string][],
): Map<string, number> {
  const least = new Map([...measured].map(([key, { totalMs }]) => [key, totalMs]));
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
  return new Map([...totals].map(([key, ms]) => [key, Math.max(ms, Number(measured.get(key)?.totalMs))]));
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

const hasSampledCallee = ({ notes = [] }: Row): boolean => notes.includes("sampled-callee");

function withSelf(row: Row, selfMs: number): Row {
  const sampling = { timedMs: samplingOf(row).timedMs, settledSelfMs: selfMs };
  return { ...row, selfMs: pauses(row) ? null : selfMs, selfBusyMs: selfMs, sampling };
}

/** The self time of the functions that have stood down was measured, in other rows or in their own, or is in no row. */
function availableMs(
  snapshot: Snapshot,
  measured: Map<string, Figures>,
  selves: Map<string, number>,
  times: SampledTimes,
  hot: Hot,
): number {
  const open = new Set(snapshot.unfinished?.map(placeKey));
  return sumOf([...measured], ([key, { selfMs }]) => {
    const { selfMs: seenMs = 0, heldMs = 0, unplacedMs = 0 } = times.get(key) ?? {};
    return hot.has(key)
      ? selfMs + seenMs - unplacedMs
      : selfMs - Number(selves.get(key)) - (open.has(key) ? 0 : heldMs);
  });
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
export function joinRows(snapshot: Snapshot, facts: Facts): Row[] {
  const { times, hot } = facts;
  const workMs = snapshot.run ? workOf(snapshot.run) : Infinity;
  const rows = groupsByKey(snapshot.functions, placeKey);
  const measured = new Map(
    [...rows].map(([key, group]) => {
      const leastMs = hot.has(key) ? leastTotalMs(group[0], times.get(key)) : 0;
      const totalMs = sumOf(group, (row) => (hot.has(key) ? row.busyMs : row.totalMs));
      return [
        key,
        { totalMs: Math.max(leastMs, totalMs), selfMs: sumOf(group, selfOf), callsHot: group.some(hasSampledCallee) },
      ];
    }),
  );
  const selves = selfTimes(measured, facts);
  const totals = totalTimes(measured, times, hot, onlyCallersOf(snapshot, facts));
  const selfSum = (isDown: boolean): number => sumOf([...selves], ([key, ms]) => (hot.has(key) === isDown ? ms : 0));
  const roomMs = Math.min(workMs - selfSum(false), availableMs(snapshot, measured, selves, times, hot));
  const fit = Math.min(1, Math.max(0, roomMs) / selfSum(true)) || 0;
  return snapshot.functions.map((row) => {
    const key = placeKey(row);
    const selfMs = Number(selves.get(key));
    if (hot.has(key)) return joinStoodDown(row, times.get(key), Number(totals.get(key)), selfMs * fit);
    return lowerSelf(row, rows.get(key) ?? [], Number(measured.get(key)?.selfMs) - selfMs);
  });
}
