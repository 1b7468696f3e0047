// The caller tree, where functions have stood down. Their measured nodes hold only a few calls, and give way to nodes
// from the profile. A timed call below them stands under its nearest caller that is still timed.
import { selfOf, sumOf } from "../../runtime/model/figures.ts";
import { groupsByKey } from "../../runtime/model/group.ts";
import { addRecursion, ancestorOf, levelsBelow } from "../../runtime/model/recursions.ts";
import { placeKey, placeOf, treeSum, withUnfollowed } from "../../runtime/model/tree.ts";
import type { Frame, Row, TreeNode } from "../../runtime/model/types.ts";
import { divide, type Inside } from "./divide.ts";
import { estimatedNode, type SeenRecursion, withEstimatedCalls, withEstimatedRecursions } from "./estimated-calls.ts";
import { profiledMs, totalsOf } from "./frames.ts";
import type { SampledTimes } from "./sampled-times.ts";
import { isStray, NO_CALLER, ofStoodDown, type StoodDown } from "./stood-down-frames.ts";

/** `holders` has, for each measured node, the index of the node that is left for it or for its nearest caller. */
function withoutStoodDown(tree: TreeNode[], stoodDown: StoodDown): { nodes: TreeNode[]; holders: (number | null)[] } {
  const kept: TreeNode[] = [];
  const nearest: (number | null)[] = [];
  for (const { recursions: _, ...node } of tree) {
    const parent = node.parent === null ? null : nearest[node.parent];
    nearest.push(stoodDown.has(placeKey(node)) ? parent : kept.push({ ...node, parent }) - 1);
  }
  for (const [index, { recursions = [] }] of tree.entries()) {
    for (const { up, calls } of recursions) {
      const called = Number(ancestorOf(tree, index, up));
      if (stoodDown.has(placeKey(tree[called]))) continue;
      const caller = Number(nearest[index]);
      addRecursion(kept[caller], { up: levelsBelow(kept, caller, Number(nearest[called])), calls });
    }
  }
  const sum = treeSum();
  const movedTo = sum.add(kept);
  return { nodes: sum.total, holders: nearest.map((index) => (index === null ? null : movedTo[index])) };
}

/** The time that a node has for its own code and for callees that have stood down. */
function roomsOf(nodes: TreeNode[]): number[] {
  const rooms = nodes.map(({ busyMs }) => busyMs ?? 0);
  for (const { parent, busyMs } of nodes) if (parent !== null) rooms[parent] -= busyMs ?? 0;
  return rooms.map((ms, index) => Math.max(ms, nodes[index].selfBusyMs ?? 0));
}

/** A function stands once on a path: a recursion folds into that node, and its time counts once. */
function appendFolded(nodes: TreeNode[], under: number | null, frames: Frame[], scale: number): SeenRecursion[] {
  const recursions: SeenRecursion[] = [];
  const totals = totalsOf(frames);
  const keys = frames.map(placeKey);
  const children = new Map<string, number>();
  const keyOfNode = new Map<number | null, string>();
  const nodeOf: number[] = [];
  for (const [index, frame] of frames.entries()) {
    const caller = frame.parent === null ? under : nodeOf[frame.parent];
    let at = caller;
    while (at !== under && keyOfNode.get(at) !== keys[index]) at = nodes[at as number].parent;
    if (at === under) {
      at = children.get(caller + keys[index]) ?? nodes.push(estimatedNode(caller, frame)) - 1;
      children.set(caller + keys[index], at);
      keyOfNode.set(at, keys[index]);
    } else recursions.push({ caller: Number(caller), called: Number(at), selfMs: frame.selfMs * scale });
    const node = nodes[at as number];
    nodeOf.push(at as number);
    let outer = frame.parent;
    while (outer !== null && nodeOf[outer] !== at) outer = frames[outer].parent;
    if (outer === null) node.busyMs = node.totalMs += totals[index] * scale;
    node.selfBusyMs = Math.min(node.totalMs, Number(node.selfBusyMs) + frame.selfMs * scale);
  }
  return recursions;
}

/** Each row has lost the self time that went to callees, and its nodes lose that by what each of them held. */
function lowerSelfTimes(nodes: TreeNode[], inside: Map<number, Inside>, rows: Map<string, Row[]>): void {
  const heldMs = (index: number): number => profiledMs(inside.get(index)?.frames ?? []);
  for (const [key, indexes] of groupsByKey([...nodes.keys()], (index) => placeKey(nodes[index]))) {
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

interface Facts {
  stoodDown: StoodDown;
  /** The `placeKey`s of the functions with a call in progress. */
  open: Set<string>;
  times: SampledTimes;
}

/** Puts a frame of its usual caller above each function that has lost its caller to V8's limit on a stack's depth. */
function withLostCallers(profile: Frame[], rows: Map<string, Row[]>, { stoodDown, times }: Facts): Frame[] {
  const frames: Frame[] = [];
  const movedTo: number[] = [];
  const hasCaller: boolean[] = [];
  for (const frame of profile) {
    const key = placeKey(frame);
    let parent = frame.parent === null ? null : movedTo[frame.parent];
    const isCalled = frame.parent !== null && hasCaller[frame.parent];
    if (!isCalled && times.get(key)?.unplacedMs) {
      const [[usual] = []] = [...(stoodDown.get(key) ?? [])].sort((a, b) => b[1] - a[1]);
      const [caller] = rows.get(usual ?? NO_CALLER) ?? [];
      if (caller) parent = frames.push({ ...placeOf(caller), parent, package: null, selfMs: 0 }) - 1;
    }
    movedTo.push(frames.push({ ...frame, parent }) - 1);
    hasCaller.push(isCalled || times.has(key));
  }
  return frames;
}

/** `rows` are the joined ones. */
export function joinTree(tree: TreeNode[], rows: Row[], profile: Frame[], facts: Facts): TreeNode[] {
  const { stoodDown, open } = facts;
  const { nodes, holders } = withoutStoodDown(tree, stoodDown);
  const rowsByKey = groupsByKey(rows, placeKey);
  const timed = new Set([...rowsByKey.keys(), ...open].filter((key) => !stoodDown.has(key)));
  const rooms = roomsOf(nodes);
  const { inside, outside } = divide(nodes, rooms, timed, withLostCallers(profile, rowsByKey, facts));
  const under = (holder: string, frames: Frame[]): Frame[] =>
    ofStoodDown(frames, stoodDown, (frame, ms) => isStray(rowsByKey.get(placeKey(frame))?.[0], stoodDown, holder, ms));
  const held = new Map(
    [...inside].map(([index, each]) => [index, { ...each, frames: under(placeKey(nodes[index]), each.frames) }]),
  );
  lowerSelfTimes(nodes, held, rowsByKey);
  const recursions = [...held].flatMap(([index, { frames }]) => {
    const roomMs = open.has(placeKey(nodes[index])) ? Infinity : rooms[index] - (nodes[index].selfBusyMs ?? 0);
    return appendFolded(nodes, index, frames, Math.min(1, roomMs / profiledMs(frames)) || 0);
  });
  const outer = appendFolded(nodes, null, under(NO_CALLER, outside), 1);
  const counted = withEstimatedCalls(nodes, tree, holders, rowsByKey, stoodDown);
  return withUnfollowed(withEstimatedRecursions(counted, [...recursions, ...outer]), rows);
}
