// Finds the group of a sampled stretch, by the frame that it opens on.
import { type Group, STRETCHES } from "../../model/facts.ts";
import { shared } from "../../platform/shared.ts";
import { IS_OTHER } from "../../record/figures.ts";
import { findGroup, SLOT } from "../../record/groups.ts";
import { memory } from "../../record/memory.ts";
import { FRAME_GROUP, FRAME_ROW, stack } from "../../record/stack.ts";

/** Blocks lie at even indexes. A frame whose callees need clocks has its row plus this in `FRAME_GROUP`. */
export const CLOCKS_CALLEES = 1;

/** An entry is four integers: three that stand for a group's key, and the group. */
const CACHE_BITS = 17;
export const cache: Int32Array = shared("group-cache", /* @__PURE__ */ new Int32Array(4 << CACHE_BITS));

/** Gives 0 for a miss. With a `key`, it first finds that group and caches it. Each hash has room for two entries. */
export function cachedGroup(a: number, b: number, c: number, key?: Partial<Group>): number {
  const at = (Math.imul((Math.imul(a, 40503) ^ Math.imul(b, 7919)) + c, 0x9e3779b1) >>> (33 - CACHE_BITS)) << 3;
  if (key !== undefined) cache.copyWithin(at + 4, at, at + 4).set([a, b, c, findGroup(key)], at);
  if (cache[at] === a && cache[at | 1] === b && cache[at | 2] === c) return cache[at | 3];
  return cache[at | 4] === a && cache[at | 5] === b && cache[at | 6] === c ? cache[at | 7] : 0;
}

/** With the frame's node, this tells all that its callees' groups depend on. */
export function callerIn(frame: number): number {
  return stack.frames[(frame + FRAME_GROUP) | 0] | 0 || stack.frames[frame + FRAME_ROW] | 0;
}

/** All time below an `(other)` node is its own. So the calls there share groups with no node, and this gives 1. */
export function nodeKey(node: number): number {
  return memory.floats[(node + IS_OTHER) | 0] === 1 ? 1 : node;
}

/** For a stretch that is about to open, after a miss. `callee` stands for `own` in the cache. */
export function groupOnTop(callerNode: number, callee: number, own: Partial<Group>): number {
  const [below, callerRow] = [FRAME_GROUP, FRAME_ROW].map((slot) => stack.frames[stack.top + slot]);
  const isInRecursion = below !== 0 && (below & CLOCKS_CALLEES) === 0;
  const holderRow = isInRecursion ? memory.floats[below + SLOT.holderRow] : callerRow;
  const holderNode = isInRecursion ? memory.floats[below + SLOT.holderNode] : callerNode;
  const key = { kind: STRETCHES, holderRow, holderNode: callerNode === 1 ? 0 : holderNode, ...own };
  const group = cachedGroup(callerIn(stack.top), callerNode, callee, key);
  const known = memory.floats[group + SLOT.callerRow];
  if (group) memory.floats[group + SLOT.callerRow] = callerRow && (!known || known === callerRow) ? callerRow : -1;
  return group;
}
