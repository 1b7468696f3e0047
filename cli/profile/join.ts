// From what the clock has measured of one thread, and what the sampler has seen, to its snapshot.
import { selfOf, sumOf } from "../../runtime/model/figures.ts";
import { profileSum } from "../../runtime/model/profile.ts";
import type { PathSum } from "../../runtime/model/sum.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { Frame, Snapshot } from "../../runtime/model/types.ts";
import { collectionMs, NODE_PACKAGE } from "./frames.ts";
import { joinRows } from "./join-rows.ts";
import { joinTree } from "./join-tree.ts";
import { type Hot, knownCallers } from "./known-callers.ts";
import { prune } from "./prune.ts";
import { addSampledTimes, noTimes, type SampledTimes } from "./sampled-times.ts";

export const MOST_FRAMES = 5000;
/** The thread holds more than a snapshot does, so that a path has room to grow heavy, and pruning is seldom needed. */
export const MOST_HELD_FRAMES = 40_000;
const HELD_AFTER_PRUNING = 10_000;

const NATIVE = { name: "(native code)", file: "", line: 0, package: NODE_PACKAGE, parent: null };

/** All that the sampler has seen of a thread since its figures began. */
export class Seen {
  sum: PathSum<Frame> = profileSum();
  times: SampledTimes = new Map();
  /** The part of the event loop's poll phase in which it did not wait, and ran no JavaScript. */
  nativeMs = 0;

  /** `timed` and `hot` hold `placeKey`s. */
  add(frames: Frame[], timed: Set<string>, hot: Pick<Set<string>, "has">): void {
    addSampledTimes(this.times, frames, timed, hot);
    this.sum.add(frames);
    if (this.sum.total.length > MOST_HELD_FRAMES) this.sum = profileSum(prune(this.sum.total, HELD_AFTER_PRUNING));
  }
}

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
  const functions = joinRows(measured, { times, hot, callers, collectionMs: collectionMs(frames) });
  const facts = { hot, callers, laterShares, open: new Set(unfinished.map(placeKey)) };
  return { functions, ...(tree && { tree: joinTree(tree, functions, prune(frames, HELD_AFTER_PRUNING), facts) }) };
}

export function joinProfile(measured: Snapshot, seen: Seen, hot: Hot): Snapshot {
  const joined = { ...measured, ...(hot.size > 0 && joinHot(measured, seen, hot)) };
  const { run, functions } = joined;
  const frames = [...seen.sum.total, ...(seen.nativeMs > 0 ? [{ ...NATIVE, selfMs: seen.nativeMs }] : [])];
  return {
    ...joined,
    ...(run && { run: { ...run, idleMs: Math.max(0, Math.min(run.idleMs, run.wallMs - sumOf(functions, selfOf))) } }),
    profile: prune(frames, MOST_FRAMES).map((frame) => ({ ...frame })),
  };
}
