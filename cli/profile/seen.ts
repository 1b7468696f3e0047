import { profileSum } from "../../runtime/model/profile.ts";
import type { PathSum } from "../../runtime/model/sum.ts";
import type { Frame } from "../../runtime/model/types.ts";
import { prune } from "./prune.ts";
import { addSampledTimes, type SampledTimes } from "./sampled-times.ts";

/** The command holds more than a snapshot does, so that a path has room to grow heavy, and pruning is seldom needed. */
export const MOST_HELD_FRAMES = 40_000;
export const HELD_AFTER_PRUNING = 10_000;

/** All that the sampler has seen of a thread since its figures began. */
export class Seen {
  sum: PathSum<Frame> = profileSum();
  times: SampledTimes = new Map();
  /** The part of the event loop's poll phase in which it did not wait, and ran no JavaScript. */
  nativeMs = 0;
  /** For how long Node's hooks thread has instrumented modules, while the loop waited for them. */
  hooksMs = 0;
  /** The sampler stopped before the thread ended. */
  hasStopped = false;

  /** `timed` and `hot` hold `placeKey`s. */
  add(frames: Frame[], timed: Set<string>, hot: Pick<Set<string>, "has">): void {
    addSampledTimes(this.times, frames, timed, hot);
    this.sum.add(frames);
    if (this.sum.total.length > MOST_HELD_FRAMES) this.sum = profileSum(prune(this.sum.total, HELD_AFTER_PRUNING));
  }
}
