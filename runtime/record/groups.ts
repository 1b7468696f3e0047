// The facts of sampling: for each group of like calls, how many were skipped, and what the samples took. A group has a
// block of `memory`. The blocks form a list, so that a stopped worker's can be read with no message from it.
import { type Group, LEAST_WEIGHT, STRETCHES } from "../model/facts.ts";
import { shared } from "../platform/shared.ts";
import { callsInProgress } from "./figures.ts";
import { allocate, memory, NEWEST_GROUP, release } from "./memory.ts";

/** Where each field of a `Group` lies in its block. The fields before `skipped` are its key. */
// biome-ignore format: a table
export const SLOT: Omit<Group, "at"> = {
  kind: 0, row: 1, node: 2, holderRow: 3, holderNode: 4, isInner: 5, trimsLongest: 6, skipped: 7, callerRow: 8,
  weight: 9, weightedMs: 10, weightedMsWithCallees: 11, longestMs: 12, longestWeight: 13, secondLongestMs: 14,
};
const OLDER_GROUP = 15;

/** Past this, a call that would need a new group is clocked. */
const MOST_GROUPS = 100_000;

const groups = shared("groups", /* @__PURE__ */ new Map<string, number>());

function list(text: string, at: number): number {
  groups.set(text, at);
  memory.floats[at + OLDER_GROUP] = memory.floats[NEWEST_GROUP];
  memory.floats[NEWEST_GROUP] = at;
  return at;
}

/** Gives 0 if the group is new and there is no room for it. */
export function findGroup(key: Partial<Group>): number {
  const { kind, row, node = 0, holderRow = 0, holderNode = 0, isInner = 0, trimsLongest = 0 } = key;
  const values = [kind, row, node, holderRow, holderNode, isInner, trimsLongest].map(Number);
  const text = values.join();
  const known = groups.get(text);
  if (known || groups.size >= MOST_GROUPS) return known ?? 0;
  const at = allocate();
  memory.floats.set(values, at);
  return list(text, at);
}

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

/** The oldest first. A worker may be resetting while this reads, and may have grown out of this buffer. */
export function readGroups(floats: Float64Array): Group[] {
  const found: Group[] = [];
  for (let at = floats[NEWEST_GROUP]; floats[at] && at && found.length < MOST_GROUPS; at = floats[at + OLDER_GROUP]) {
    found.push(Object.fromEntries([["at", at], ...Object.keys(SLOT).map((field, slot) => [field, floats[at + slot]])]));
  }
  return found.reverse();
}

/** Keeps only the groups that an open stretch may be in, and empties those. */
export function resetGroups(): void {
  const all = readGroups(memory.floats);
  groups.clear();
  memory.floats[NEWEST_GROUP] = 0;
  for (const { at, kind, row, node, holderRow, holderNode } of all) {
    const mayBeOpen = [row, node, holderRow, holderNode].every((block) => !block || callsInProgress(block));
    memory.floats.fill(0, at + SLOT.skipped, at + OLDER_GROUP);
    if (mayBeOpen && kind === STRETCHES) list(memory.floats.subarray(at, at + SLOT.skipped).join(), at);
    else release(at);
  }
}
