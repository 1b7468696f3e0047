// From what the clock has measured of one thread, and what the sampler has seen, to its snapshot.
import { selfOf, sumOf } from "../../runtime/model/figures.ts";
import { mergeProfiles } from "../../runtime/model/profile.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { Frame, Snapshot } from "../../runtime/model/types.ts";
import { joinRows } from "./join-rows.ts";
import { joinTree } from "./join-tree.ts";
import { prune } from "./prune.ts";
import { addSampledTimes, NO_TIMES, type SampledTimes } from "./sampled-times.ts";
import type { Samples } from "./samples.ts";
import type { StoodDown } from "./stood-down-frames.ts";

/** The thread holds more than a snapshot does, so that a path has room to grow heavy. */
const MOST_HELD_FRAMES = 20_000;
export const MOST_FRAMES = 5000;

/** All that the sampler has seen of a thread since its figures began. */
export interface Seen {
  frames: Frame[];
  idleMs: number;
  times: SampledTimes;
}

export const NOTHING_SEEN: Seen = { frames: [], idleMs: 0, times: NO_TIMES };

/** `timed` holds `placeKey`s. */
export function addSamples(seen: Seen, { frames, idleMs }: Samples, timed: Set<string>, stoodDown: StoodDown): Seen {
  return {
    frames: prune(mergeProfiles([seen.frames, prune(frames, MOST_HELD_FRAMES)]), MOST_HELD_FRAMES),
    idleMs: seen.idleMs + idleMs,
    times: addSampledTimes(seen.times, frames, timed, stoodDown),
  };
}

/** The sampler spoils the event loop's count of idle time, so that comes from the samples too. */
export function joinProfile(measured: Snapshot, seen: Seen, stoodDown: StoodDown): Snapshot {
  const { run, tree, unfinished = [] } = measured;
  const functions =
    stoodDown.size > 0
      ? joinRows(measured, seen.times, stoodDown, (run?.wallMs ?? Infinity) - seen.idleMs)
      : measured.functions;
  const open = new Set(unfinished.map(placeKey));
  return {
    ...measured,
    functions,
    ...(tree && stoodDown.size > 0 && { tree: joinTree(tree, functions, seen.frames, stoodDown, open) }),
    ...(run && { run: { ...run, idleMs: Math.max(0, Math.min(seen.idleMs, run.wallMs - sumOf(functions, selfOf))) } }),
    profile: prune(seen.frames, MOST_FRAMES),
  };
}
