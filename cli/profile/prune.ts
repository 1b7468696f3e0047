// Bounds a profile. The lightest paths lose their inner callers, and keep the function that was running. So each
// package's time stays whole, and so does each function's own, unless there are too many functions.
import { frameKey, profileSum } from "../../runtime/model/profile.ts";
import { OTHER } from "../../runtime/model/tree.ts";
import type { Frame } from "../../runtime/model/types.ts";
import { GAP, isGap, totalsOf } from "./frames.ts";

/** Each try keeps this share of the whole paths that the last one kept. */
const SHRINK = 0.7;

/** Each frame, or `(other)` in the place of one whose function is not among the `most` with the longest own time. */
function withFewNames(profile: Frame[], most: number): Frame[] {
  const keys = profile.map((frame) => (frame.selfMs > 0 ? frameKey(frame) : ""));
  const times = new Map<string, number>();
  for (const [index, key] of keys.entries()) times.set(key, (times.get(key) ?? 0) + profile[index].selfMs);
  const longestFirst = [...times].sort((a, b) => b[1] - a[1]);
  const named = new Map(longestFirst.slice(0, most));
  return profile.map((frame, index) =>
    named.has(keys[index]) ? frame : { ...OTHER, parent: frame.parent, package: frame.package, selfMs: frame.selfMs },
  );
}

/** Gives up, with more than `most` frames, as soon as it has that many. */
function cut(profile: Frame[], leaves: Frame[], isWhole: boolean[], most: number): Frame[] {
  const sum = profileSum();
  const nearestWhole: (number | null)[] = [];
  for (const [index, frame] of profile.entries()) {
    if (sum.total.length > most) break;
    const above = frame.parent === null ? null : nearestWhole[frame.parent];
    nearestWhole.push(isWhole[index] ? sum.addItem({ ...frame, parent: above }) : above);
    if (isWhole[index] || frame.selfMs === 0) continue;
    const needsGap = frame.parent !== null && !isWhole[frame.parent] && !(above !== null && isGap(sum.total[above]));
    const gap = { ...GAP, package: above === null ? null : sum.total[above].package, selfMs: 0 };
    sum.addItem({ ...leaves[index], parent: needsGap ? sum.addItem({ ...gap, parent: above }) : above });
  }
  return sum.total;
}

/** Gives at most `most` frames, if that is well over the number of packages. */
export function prune(profile: Frame[], most: number): Frame[] {
  if (profile.length <= most) return profile;
  const totals = totalsOf(profile);
  const leaves = withFewNames(profile, Math.floor(most / 3));
  // A parent is at least as heavy as its child and stands before it, so it always ranks higher.
  const ranks: number[] = [];
  for (const [rank, index] of [...profile.keys()].sort((a, b) => totals[b] - totals[a]).entries()) ranks[index] = rank;
  for (let whole = Math.floor(most * SHRINK); ; whole = Math.floor(whole * SHRINK)) {
    const isWhole = ranks.map((rank) => rank < whole);
    const pruned = cut(profile, leaves, isWhole, whole === 0 ? Infinity : most);
    if (pruned.length <= most || whole === 0) return pruned;
  }
}
