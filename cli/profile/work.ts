// What a profile says of the run's work: by package, by function, and inside each large self time.
import { selfOf, sumOf } from "../../runtime/model/figures.ts";
import { groupsByKey, groupsOf } from "../../runtime/model/group.ts";
import { frameKey } from "../../runtime/model/profile.ts";
import { isOther, placeKey } from "../../runtime/model/tree.ts";
import type { Frame, Snapshot } from "../../runtime/model/types.ts";
import { GC_PACKAGE, isGap, keepFrames, NODE_PACKAGE, OWN_PACKAGE, profiledMs, rowKeys, totalsOf } from "./frames.ts";

/** With fewer samples, a share of them says little. */
const LEAST_DIVIDED_MS = 20;
const LEAST_UNTIMED_MS = 100;
const LEAST_UNTIMED_SHARE = 1 / 3;

/** A function, by any one of its frames, with the time of all. */
export interface Cost {
  frame: Frame;
  ms: number;
}

/** It is not one of the frames that stand for many functions in a pruned profile. */
function isFunction(frame: Frame): boolean {
  return !isGap(frame) && !isOther(frame);
}

function costliestFirst(frames: Frame[], keyOf: (frame: Frame) => string): Cost[] {
  const costs = groupsOf(frames, keyOf).map((group) => ({ frame: group[0], ms: profiledMs(group) }));
  return costs.filter(({ ms }) => ms > 0).sort((a, b) => b.ms - a.ms);
}

/** The largest first. */
export function workByPackage(profile: Frame[]): { package: string | null; ms: number }[] {
  const costs = costliestFirst(profile, (frame) => JSON.stringify(frame.package));
  return costs.map(({ frame, ms }) => ({ package: frame.package, ms }));
}

/**
 * The functions that are not timed, by their own time, the costliest first. A built-in that a dependency or the project
 * calls counts for its caller, whose name tells more. Collections and our own work are packages only.
 */
export function untimedFunctions({ functions, unfinished = [], profile = [] }: Snapshot): Cost[] {
  const timed = new Set([...functions, ...unfinished].map(placeKey));
  const owners: Frame[] = [];
  for (const frame of profile) {
    const caller = frame.parent === null ? undefined : owners[frame.parent];
    const isBuiltIn = frame.file === "" && isFunction(frame) && caller?.package === frame.package && isFunction(caller);
    owners.push(isBuiltIn ? caller : frame);
  }
  const frames = profile.map(({ selfMs }, index) => ({ ...owners[index], selfMs }));
  return costliestFirst(frames, frameKey).filter(
    ({ frame }) =>
      !timed.has(placeKey(frame)) && isFunction(frame) && ![GC_PACKAGE, OWN_PACKAGE].includes(frame.package ?? ""),
  );
}

/** The self time of calls that have not ended is in no row. It is what the sampler saw in a function beyond its rows. */
export function unfinishedWork({ functions, unfinished = [], profile = [] }: Snapshot): Cost[] {
  const [rows, open] = [groupsByKey(functions, placeKey), new Set(unfinished.map(placeKey))];
  const timed = keepFrames(profile, (frame) => rows.has(placeKey(frame)) || open.has(placeKey(frame)));
  const costs = costliestFirst(
    timed.filter((frame) => open.has(placeKey(frame))),
    placeKey,
  );
  return costs
    .map(({ frame, ms }) => ({ frame, ms: ms - sumOf(rows.get(placeKey(frame)) ?? [], selfOf) }))
    .sort((a, b) => b.ms - a.ms);
}

/** An untimed callee of a row, and the share of that row's self time that went to it, from 0 to 1. */
export interface Part {
  frame: Frame;
  share: number;
}

/** By `placeKey`: each row's untimed callees, the largest first. A row with too few samples has no entry. */
export function partsOfSelf({ functions, profile = [] }: Snapshot): Map<string, Part[]> {
  const timed = rowKeys({ functions });
  const isTimed = profile.map((frame) => timed.has(placeKey(frame)));
  const totals = totalsOf(
    profile.map(({ parent, selfMs }, index) => ({ parent: isTimed[index] ? null : parent, selfMs })),
  );
  // A timed frame owns itself and its untimed callees.
  const owned = profile.flatMap((frame, index) => {
    const owner = isTimed[index] ? index : frame.parent;
    if (owner === null || !isTimed[owner]) return [];
    return { key: placeKey(profile[owner]), isCallee: owner !== index, frame: { ...frame, selfMs: totals[index] } };
  });
  const parts = new Map<string, Part[]>();
  for (const [key, group] of groupsByKey(owned, (each) => each.key)) {
    const allMs = sumOf(group, ({ isCallee, frame }) => (isCallee ? 0 : frame.selfMs));
    const callees = group.flatMap(({ isCallee, frame }) => (isCallee && isFunction(frame) ? frame : []));
    const shares = costliestFirst(callees, frameKey).map(({ frame, ms }) => ({ frame, share: ms / allMs }));
    if (allMs >= LEAST_DIVIDED_MS) parts.set(key, shares);
  }
  return parts;
}

/** Whether dependencies and the project's untimed code did much of the work, which the caller tree does not show. */
export function hasMuchUntimedWork({ functions, profile = [] }: Snapshot): boolean {
  const work = profile.filter((frame) => ![GC_PACKAGE, OWN_PACKAGE].includes(frame.package ?? ""));
  const timed = rowKeys({ functions });
  const untimedMs = profiledMs(
    work.filter((frame) => !timed.has(placeKey(frame)) && frame.file && frame.package !== NODE_PACKAGE),
  );
  return untimedMs >= Math.max(LEAST_UNTIMED_MS, profiledMs(work) * LEAST_UNTIMED_SHARE);
}

/** What a report's percentages are shares of: with a profile all the work, and without one that of the rows. */
export function allWorkMs({ functions, profile = [] }: Snapshot): number {
  return Math.max(profiledMs(profile), sumOf(functions, selfOf));
}
