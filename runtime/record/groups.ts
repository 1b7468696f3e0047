// The facts about skipped calls. For each `Group`, a block of `memory` holds how many calls were skipped, and what
// the samples took. The blocks form a linked list, so that a stopped worker's can be found with no message from it.
import { type Group, type GroupKey, LEAST_WEIGHT } from "../model/facts.ts";
import { shared } from "../platform/shared.ts";
import { allocate, freeBlock, memory, NEWEST_GROUP } from "./memory.ts";

/** Where each field of a `Group` lies in its block. The fields before `skipped` are its key. */
// biome-ignore format: a table
export const SLOT: Group = {
  row: 0, node: 1, holderRow: 2, holderNode: 3, recurses: 4, trimsLongest: 5, skipped: 6, callerRow: 7,
  weight: 8, weightedMs: 9, weightedMsWithCallees: 10, longestMs: 11, longestWeight: 12, secondLongestMs: 13,
};
const OLDER_GROUP = 14;

/** Past this many groups, a call that would need a new one is timed. */
const MOST_GROUPS = 100_000;

/** The block of each group, by the values of the group's key. */
const groups = shared("groups", /* @__PURE__ */ new Map<string, number>());

/** Gives the group's block, or 0 if the group is new and there is no room for it. */
export function findGroup({ row, node, holderRow, holderNode, recurses, trimsLongest }: GroupKey): number {
  const values = [row, node, holderRow, holderNode, recurses, trimsLongest];
  const key = values.join();
  const known = groups.get(key);
  if (known || groups.size >= MOST_GROUPS) return known ?? 0;
  const at = allocate();
  groups.set(key, at);
  memory.floats.set(values, at);
  memory.floats[at + OLDER_GROUP] = memory.floats[NEWEST_GROUP];
  memory.floats[NEWEST_GROUP] = at;
  return at;
}

/** `skipped` is how many calls the sample stands for, and `ms` is its self time. */
export function addSample(at: number, skipped: number, ms: number, msWithCallees: number): void {
  const { floats } = memory;
  const weight = Math.max(skipped, LEAST_WEIGHT);
  const longestMs = floats[at + SLOT.longestMs];
  floats[at + SLOT.weight] += weight;
  floats[at + SLOT.weightedMs] += weight * ms;
  floats[at + SLOT.weightedMsWithCallees] += weight * msWithCallees;
  floats[at + SLOT.secondLongestMs] = Math.max(floats[at + SLOT.secondLongestMs], Math.min(ms, longestMs));
  if (ms > longestMs) floats.set([ms, weight], at + SLOT.longestMs);
}

/** Gives the oldest group first. A worker may reset or outgrow `floats` during the walk, so a link may lead nowhere. */
export function readGroups(floats: Float64Array): Group[] {
  const found: Group[] = [];
  for (let at = floats[NEWEST_GROUP]; floats[at] && at && found.length < MOST_GROUPS; at = floats[at + OLDER_GROUP]) {
    const fields = Object.entries(SLOT).map(([field, slot]) => [field, floats[at + slot]]);
    found.push(Object.fromEntries(fields));
  }
  return found.reverse();
}

export function freeGroups(): void {
  memory.floats[NEWEST_GROUP] = 0;
  for (const at of groups.values()) freeBlock(at);
  groups.clear();
}
