// The caller tree, where functions have stood down. Their measured nodes hold only a few calls, and give way to nodes
// from the profile. A timed call knows which of them has called it, and stands under that function.
import { selfOf, sumOf, waitOf } from "../../runtime/model/figures.ts";
import { groupsByKey } from "../../runtime/model/group.ts";
import { addRecursion, ancestorOf, levelsBelow } from "../../runtime/model/recursions.ts";
import { placeKey, treeSum, withUnfollowed } from "../../runtime/model/tree.ts";
import type { Frame, Row, TreeNode } from "../../runtime/model/types.ts";
import { divide } from "./divide.ts";
import { isGap, keepFrames, profiledMs, totalsOf, withoutEmpty } from "./frames.ts";
import { type At, HotNodes } from "./hot-nodes.ts";
import type { Hot, KnownCallers } from "./known-callers.ts";

interface Facts {
  hot: Hot;
  callers: KnownCallers;
  /** The `placeKey`s of the functions with a call in progress. */
  open: Set<string>;
  /** For each hot function: the share of its measured self time that came after the sampler had stopped. */
  laterShares: Map<string, number>;
}

/** Lifts each hot node to its nearest timed caller, with only the time that the profile lacks. Recursions are left out. */
function lifted(tree: TreeNode[], { hot, laterShares }: Facts): TreeNode[] {
  const holders: At[] = [];
  return tree.map(({ recursions: _, ...node }, index) => {
    const holder = node.parent === null ? null : holders[node.parent];
    holders.push(hot.has(placeKey(node)) ? holder : index);
    if (holders[index] === index) return node;
    const ms = Number(node.selfBusyMs) * (laterShares.get(placeKey(node)) ?? 0);
    return { ...node, parent: holder, totalMs: ms + Number(waitOf(node)), busyMs: ms, selfBusyMs: ms, stoodDown: true };
  });
}

/** The time that a timed node has for its own code and for its hot callees. */
function roomsOf(nodes: TreeNode[]): number[] {
  const rooms = nodes.map(({ busyMs }) => busyMs ?? 0);
  for (const { parent, busyMs } of nodes) {
    const holder = parent !== null && nodes[parent].stoodDown ? nodes[parent].parent : parent;
    if (holder !== null) rooms[holder] -= busyMs ?? 0;
  }
  return rooms.map((ms, index) => Math.max(ms, nodes[index].selfBusyMs ?? 0));
}

/** The frames of hot functions, each with its untimed callees' time. A gap stays as the way to one. */
function hotFrames(all: Frame[], hot: Hot): Frame[] {
  const isHot = all.map((frame) => hot.has(placeKey(frame)));
  const below = totalsOf(all.map(({ parent }, index) => ({ parent, selfMs: Number(isHot[index]) })));
  return withoutEmpty(keepFrames(all, (frame, index) => isHot[index] || (isGap(frame) && below[index] > 0)));
}

/** Each row has lost the self time that went to callees, and its nodes lose that by what each of them held. */
function lowerSelfTimes(nodes: TreeNode[], held: Map<number, Frame[]>, rows: Map<string, Row[]>): void {
  const heldMs = (index: number): number => profiledMs(held.get(index) ?? []);
  const timed = [...nodes.keys()].filter((index) => !nodes[index].stoodDown);
  for (const [key, indexes] of groupsByKey(timed, (index) => placeKey(nodes[index]))) {
    const own = rows.get(key);
    const selfMs = (index: number): number => nodes[index].selfBusyMs ?? 0;
    const lostMs = own ? sumOf(indexes, selfMs) - sumOf(own, selfOf) : sumOf(indexes, heldMs);
    if (lostMs <= 0 || (own && !own.some((row) => row.notes?.includes("sampled-callee")))) continue;
    const weight = sumOf(indexes, heldMs) > 0 ? heldMs : selfMs;
    const all = sumOf(indexes, weight);
    for (const index of indexes.filter((each) => weight(each) > 0 && nodes[each].selfBusyMs !== null)) {
      const selfBusyMs = Math.max(0, selfMs(index) - (lostMs * weight(index)) / all);
      Object.assign(nodes[index], { selfBusyMs, sampledCallee: true });
    }
  }
}

/** The measured callees of a recursion may hold each other's time, which a hot caller must not add up beyond its own caller's. */
function keepWithinCallers(nodes: TreeNode[], open: Set<string>): void {
  for (const node of nodes) {
    const caller = nodes[node.parent ?? -1];
    if (!node.stoodDown || !caller || open.has(placeKey(caller))) continue;
    const excessMs = Math.min(Number(node.busyMs) - caller.totalMs, Number(node.busyMs) - Number(node.selfBusyMs));
    if (excessMs > 0) Object.assign(node, { busyMs: Number(node.busyMs) - excessMs, totalMs: node.totalMs - excessMs });
  }
}

/** `rows` are the joined ones. */
export function joinTree(tree: TreeNode[], rows: Row[], profile: Frame[], facts: Facts): TreeNode[] {
  const { hot, open } = facts;
  const sum = treeSum();
  const liftedTo = sum.add(lifted(tree, facts));
  const measured = sum.total;
  const rowsByKey = groupsByKey(rows, placeKey);
  const timed = new Set([...rowsByKey.keys(), ...open].filter((key) => !hot.has(key)));
  const rooms = roomsOf(measured);
  const { inside, outside } = divide(measured, rooms, timed, profile);
  const held = new Map([...inside].map(([index, { frames }]) => [index, hotFrames(frames, hot)]));
  lowerSelfTimes(measured, held, rowsByKey);

  const joined = new HotNodes(facts.callers);
  joined.addFrames(null, hotFrames(outside, hot), 1);
  const movedTo: number[] = [];
  /** A hot node is placed only once something needs it. */
  function nodeFor(index: number): number {
    const { parent } = measured[index];
    movedTo[index] ??= joined.somewhereBelow(parent === null ? null : movedTo[parent], measured[index]);
    return movedTo[index];
  }
  for (const [index, node] of measured.entries()) {
    const [busyMs, waitMs] = [Number(node.busyMs), Number(waitOf(node))];
    if (!node.stoodDown) {
      const parent = node.parent === null ? null : nodeFor(node.parent);
      movedTo[index] = joined.add({ ...node, parent });
      // Only a callee that never pauses is known to have run within the calls of its hot caller.
      if (waitMs === 0) joined.addTime(parent, busyMs);
      const frames = held.get(index) ?? [];
      const roomMs = open.has(placeKey(node)) ? Infinity : rooms[index] - Number(node.selfBusyMs);
      joined.addFrames(movedTo[index], frames, Math.min(1, roomMs / profiledMs(frames)) || 0);
    } else if (node.totalMs > 0) {
      const placed = joined.nodes[nodeFor(index)];
      joined.addTime(nodeFor(index), busyMs, waitMs);
      placed.selfBusyMs = Number(placed.selfBusyMs) + busyMs;
    }
  }
  for (const [index, { recursions = [] }] of tree.entries()) {
    for (const { up, calls } of recursions) {
      const called = liftedTo[Number(ancestorOf(tree, index, up))];
      if (measured[called].stoodDown) continue;
      const caller = nodeFor(liftedTo[index]);
      addRecursion(joined.nodes[caller], { up: levelsBelow(joined.nodes, caller, movedTo[called]), calls });
    }
  }
  joined.addUnseenCalls([...hot.values()].map(({ place }) => place));
  keepWithinCallers(joined.nodes, open);
  return withUnfollowed(joined.nodes, rows);
}
