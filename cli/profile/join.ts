// From what the clock has measured of one thread, and what the sampler has seen, to its snapshot.
import { selfOf, sumOf } from "../../runtime/model/figures.ts";
import { profileSum } from "../../runtime/model/profile.ts";
import type { PathSum } from "../../runtime/model/sum.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { Frame, Snapshot } from "../../runtime/model/types.ts";
import { joinRows } from "./join-rows.ts";
import { joinTree } from "./join-tree.ts";
import { prune } from "./prune.ts";
import { addSampledTimes, type SampledTimes } from "./sampled-times.ts";
import type { Samples } from "./samples.ts";
import type { StoodDown } from "./stood-down-frames.ts";

export const MOST_FRAMES = 5000;
/** The thread holds more than a snapshot does, so that a path has room to grow heavy, and pruning is seldom needed. */
export const MOST_HELD_FRAMES = 40_000;
const HELD_AFTER_PRUNING = 10_000;

/** All that the sampler has seen of a thread since its figures began. */
export class Seen {
  sum: PathSum<Frame> = profileSum();
  idleMs = 0;
  times: SampledTimes = new Map();

  /** `timed` holds `placeKey`s. */
  add({ frames, idleMs }: Samples, timed: Set<string>, stoodDown: Pick<Set<string>, "has">): void {
    this.idleMs += idleMs;
    this.times = addSampledTimes(this.times, frames, timed, stoodDown);
    this.sum.add(frames);
    if (this.sum.total.length > MOST_HELD_FRAMES) this.sum = profileSum(prune(this.sum.total, HELD_AFTER_PRUNING));
  }
}

/** The sampler spoils the event loop's count of idle time, so that comes from the samples too. */
export function joinProfile(measured: Snapshot, seen: Omit<Seen, "add">, stoodDown: StoodDown): Snapshot {
  const { run, tree, unfinished = [] } = measured;
  const functions =
    stoodDown.size > 0
      ? joinRows(measured, seen.times, stoodDown, (run?.wallMs ?? Infinity) - seen.idleMs)
      : measured.functions;
  const frames = seen.sum.total;
  const open = new Set(unfinished.map(placeKey));
  return {
    ...measured,
    functions,
    ...(tree &&
      stoodDown.size > 0 && {
        tree: joinTree(tree, functions, prune(frames, HELD_AFTER_PRUNING), { stoodDown, open, times: seen.times }),
      }),
    ...(run && { run: { ...run, idleMs: Math.max(0, Math.min(seen.idleMs, run.wallMs - sumOf(functions, selfOf))) } }),
    profile: prune(frames, MOST_FRAMES).map((frame) => ({ ...frame })),
  };
}
