// Finds the group of a call that is about to begin, from the frame on top of the stack. This runs for every skipped call,
// so a cache of integers stands in front of the groups.
import type { LiveRow } from "../../calls/functions.ts";
import { observation } from "../../calls/observed-call.ts";
import { FRAME_GROUP, FRAME_ROW, stack } from "../../calls/stack.ts";
import { shared } from "../../platform/shared.ts";
import { IS_OTHER, TIMED_NODE } from "../../record/figures.ts";
import { findGroup, freeGroups, SLOT } from "../../record/groups.ts";
import { memory } from "../../record/memory.ts";

/** An entry is four integers: the caller, the caller's node, the callee, and the group. Each hash has two entries. */
const CACHE_BITS = 17;
const cache = shared("group-cache", /* @__PURE__ */ new Int32Array(4 << CACHE_BITS));

/** Stands for every node `(other)`. All time below such a node is its own, so the calls there share groups with no node. */
const ANY_OTHER = 1;

function addGroup(row: LiveRow, callerNode: number, recurses: boolean): number {
  const { floats } = memory;
  const [callerGroup, callerRow] = [FRAME_GROUP, FRAME_ROW].map((slot) => stack.frames[stack.top + slot]);
  const holderRow = callerGroup ? floats[callerGroup + SLOT.holderRow] : callerRow;
  const holderNode = callerGroup ? floats[callerGroup + SLOT.holderNode] : callerNode;
  const step = callerNode !== ANY_OTHER && observation.tree?.stepFor(row, callerNode);
  const group = findGroup({
    ...{ row: row.at, holderRow, recurses: Number(recurses), trimsLongest: Number(!row.fn.descriptor.every) },
    ...(step ? { node: memory.floats[step + TIMED_NODE], holderNode } : { node: 0, holderNode: 0 }),
  });
  const known = memory.floats[group + SLOT.callerRow];
  if (group) memory.floats[group + SLOT.callerRow] = callerRow && (!known || known === callerRow) ? callerRow : -1;
  return group;
}

/** Gives 0 if there is no room for another group. */
export function groupFor(row: LiveRow, callerNode: number, recurses: boolean): number {
  const caller = stack.frames[(stack.top + FRAME_GROUP) | 0] | 0 || stack.frames[stack.top + FRAME_ROW] | 0;
  const node = callerNode !== 0 && memory.floats[(callerNode + IS_OTHER) | 0] === 1 ? ANY_OTHER : callerNode;
  // Blocks lie at multiples of four, which leaves two bits free.
  const callee = row.at | (recurses === true ? 1 : 0) | (observation.tree === undefined ? 0 : 2);
  const hash = Math.imul((Math.imul(caller, 40503) ^ Math.imul(node, 7919)) + callee, 0x9e3779b1);
  const at = (hash >>> (33 - CACHE_BITS)) << 3;
  if (cache[at] === caller && cache[at | 1] === node && cache[at | 2] === callee) return cache[at | 3];
  if (cache[at | 4] === caller && cache[at | 5] === node && cache[at | 6] === callee) return cache[at | 7];
  cache.copyWithin(at + 4, at, at + 4).set([caller, node, callee, addGroup(row, node, recurses)], at);
  return cache[at | 3];
}

export function forgetGroups(): void {
  freeGroups();
  cache.fill(0);
}
