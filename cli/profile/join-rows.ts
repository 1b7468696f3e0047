// Gives the rows of functions that have stood down their times, and takes those out of their callers' self times.
import { pauses, samplingOf, selfOf, sumOf } from "../../runtime/model/figures.ts";
import { groupRows } from "../../runtime/model/merge.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { Row, Snapshot } from "../../runtime/model/types.ts";
import type { SampledTimes } from "./sampled-times.ts";
import type { StoodDown } from "./stood-down-frames.ts";

/** Each pass carries a bound one caller further. */
const MOST_PASSES = 16;

/** Of one function, which with `by` has many rows. */
interface Figures {
  totalMs: number;
  selfMs: number;
}

/** The self time of a function that is still timed holds its callees that have stood down. */
function selfTimes(measured: Map<string, Figures>, times: SampledTimes, stoodDown: StoodDown): Map<string, number> {
  const selves = new Map<string, number>();
  const surplus = new Map<string, number>();
  for (const [key, { selfMs }] of measured) {
    const { selfMs: seenMs = 0, heldMs = 0 } = times.functions.get(key) ?? {};
    // Some of the held time may have been in timed calls, and so was never in this self time.
    selves.set(key, stoodDown.has(key) ? seenMs : Math.min(selfMs, Math.max(seenMs, selfMs - heldMs)));
    surplus.set(key, Math.max(0, Number(selves.get(key)) - seenMs));
  }
  const share = Math.min(1, times.unplacedMs / sumOf([...surplus.values()], Number)) || 0;
  return new Map([...selves].map(([key, ms]) => [key, ms - Number(surplus.get(key)) * share]));
}

/** The sampler and the clock differ by a little, and a callee must not come out above its only caller. */
function totalTimes(
  measured: Map<string, Figures>,
  times: SampledTimes,
  stoodDown: StoodDown,
  onlyCallers: [key: string, caller: string][],
): Map<string, number> {
  const least = new Map([...measured].map(([key, { totalMs }]) => [key, totalMs]));
  const settle = (totals: Map<string, number>, changed: 0 | 1, pick: (a: number, b: number) => number): void => {
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      for (const pair of onlyCallers.filter((each) => stoodDown.has(each[changed]))) {
        totals.set(pair[changed], pick(Number(totals.get(pair[0])), Number(totals.get(pair[1]))));
      }
    }
  };
  settle(least, 1, Math.max);
  const seenMs = (key: string): number => (stoodDown.has(key) && times.functions.get(key)?.totalMs) || 0;
  const totals = new Map([...least].map(([key, ms]) => [key, Math.max(ms, seenMs(key))]));
  settle(totals, 0, Math.min);
  return new Map([...totals].map(([key, ms]) => [key, Math.max(ms, Number(measured.get(key)?.totalMs))]));
}

/** By the sampler, or for a function that it never saw, by the first call. A caller that has not ended is no bound. */
function onlyCallersOf({ functions, unfinished = [], tree = [] }: Snapshot, times: SampledTimes): [string, string][] {
  const callers = new Map<string, string | null>();
  for (const node of tree.toReversed())
    callers.set(placeKey(node), node.parent === null ? null : placeKey(tree[node.parent]));
  for (const [key, { onlyCaller }] of times.functions) callers.set(key, onlyCaller);
  const ended = new Set(functions.map(placeKey));
  for (const place of unfinished) ended.delete(placeKey(place));
  const synchronous = new Set(functions.filter((row) => !pauses(row)).map(placeKey));
  return [...callers].flatMap(([key, caller]): [string, string][] =>
    caller !== null && synchronous.has(key) && ended.has(caller) ? [[key, caller]] : [],
  );
}

function withSelf(row: Row, selfMs: number): Row {
  const sampling = { timedMs: samplingOf(row).timedMs, settledSelfMs: selfMs };
  return { ...row, selfMs: pauses(row) ? null : selfMs, selfBusyMs: selfMs, sampling };
}

/** The rows keep their order. Their self times add up to no more than `workMs`, unless the measured ones do. */
export function joinRows(snapshot: Snapshot, times: SampledTimes, stoodDown: StoodDown, workMs: number): Row[] {
  const measured = new Map(
    groupRows(snapshot.functions, placeKey).map((rows) => [
      placeKey(rows[0]),
      { totalMs: sumOf(rows, (row) => row.totalMs), selfMs: sumOf(rows, selfOf) },
    ]),
  );
  const selves = selfTimes(measured, times, stoodDown);
  const totals = totalTimes(measured, times, stoodDown, onlyCallersOf(snapshot, times));
  const selfSum = (isDown: boolean): number =>
    sumOf([...selves], ([key, ms]) => (stoodDown.has(key) === isDown ? ms : 0));
  const fit = Math.min(1, Math.max(0, workMs - selfSum(false)) / selfSum(true)) || 0;
  return snapshot.functions.map((row) => {
    const key = placeKey(row);
    const [selfMs, totalMs] = [Number(selves.get(key)), Number(totals.get(key))];
    if (stoodDown.has(key)) {
      const seen = times.functions.get(key);
      const meanMs = (totalMs * (seen?.totalMs ? seen.callsMs / seen.totalMs : 1)) / row.calls;
      const figures = { totalMs, busyMs: totalMs, meanMs: Math.min(row.maxMs, Math.max(row.minMs, meanMs)) };
      return withSelf({ ...row, ...figures }, Math.min(totalMs, selfMs * fit));
    }
    const measuredMs = Number(measured.get(key)?.selfMs);
    if (selfMs === measuredMs || selfOf(row) === null) return row;
    const notes = [...new Set([...(row.notes ?? []), "sampled-callee" as const])];
    return withSelf({ ...row, notes }, (Number(selfOf(row)) * selfMs) / measuredMs);
  });
}
