// From what the clock has measured of one thread, and what the sampler has seen, to its snapshot.
import { selfOf, sumOf } from "../../runtime/model/figures.ts";
import { profileSum } from "../../runtime/model/profile.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { Snapshot } from "../../runtime/model/types.ts";
import { NODE_PACKAGE, OWN_PACKAGE } from "./frames.ts";
import { joinRows } from "./join-rows.ts";
import { joinTree } from "./join-tree.ts";
import { type Hot, knownCallers } from "./known-callers.ts";
import { prune } from "./prune.ts";
import { noTimes, type SampledTimes } from "./sampled-times.ts";
import { OWN_WORK } from "./samples.ts";
import { HELD_AFTER_PRUNING, type Seen } from "./seen.ts";

export const MOST_FRAMES = 5000;
const NATIVE = { name: "(native code)", file: "", line: 0, package: NODE_PACKAGE };

/** What the clock has measured of hot functions after the sampler stopped counts as if the sampler had seen it. */
function withLaterTimes({ functions }: Snapshot, seen: SampledTimes, hot: Hot): [SampledTimes, Map<string, number>] {
  const [times, laterShares] = [new Map(seen), new Map<string, number>()];
  for (const row of functions) {
    const key = placeKey(row);
    const { totalMs = Infinity, selfMs = Infinity } = hot.get(key)?.atStop ?? {};
    const [laterMs, laterSelfMs] = [Number(row.busyMs) - totalMs, Math.max(0, Number(row.selfBusyMs) - selfMs)];
    if (laterMs <= 0) continue;
    const time = times.get(key) ?? noTimes();
    const sums = {
      totalMs: time.totalMs + laterMs,
      callsMs: time.callsMs + laterMs,
      selfMs: time.selfMs + laterSelfMs,
    };
    times.set(key, { ...time, ...sums });
    laterShares.set(key, laterSelfMs / Number(row.selfBusyMs) || 0);
  }
  return [times, laterShares];
}

function joinHot(measured: Snapshot, seen: Seen, hot: Hot): Pick<Snapshot, "functions" | "tree"> {
  const { tree, unfinished = [] } = measured;
  const frames = seen.sum.total;
  const [times, laterShares] = withLaterTimes(measured, seen.times, hot);
  const callers = knownCallers(tree ?? [], hot, times);
  const functions = joinRows(measured, { times, hot, callers }, seen.hasStopped);
  const facts = { hot, callers, laterShares, open: new Set(unfinished.map(placeKey)) };
  return { functions, ...(tree && { tree: joinTree(tree, functions, prune(frames, HELD_AFTER_PRUNING), facts) }) };
}

export function joinProfile(measured: Snapshot, seen: Seen, hot: Hot): Snapshot {
  const joined = { ...measured, ...(hot.size > 0 && joinHot(measured, seen, hot)) };
  const { run, functions } = joined;
  const idleMs = run ? Math.max(0, Math.min(run.idleMs, run.wallMs - sumOf(functions, selfOf))) : 0;
  const hooksMs = Math.min(idleMs, seen.hooksMs);
  const unsampled = [
    { ...NATIVE, selfMs: seen.nativeMs },
    { ...OWN_WORK, package: OWN_PACKAGE, selfMs: hooksMs },
  ];
  const sum = profileSum(seen.sum.total);
  for (const frame of unsampled) if (frame.selfMs > 0) sum.addItem({ ...frame, parent: null });
  return {
    ...joined,
    ...(run && { run: { ...run, idleMs: idleMs - hooksMs } }),
    profile: prune(sum.total, MOST_FRAMES),
  };
}
