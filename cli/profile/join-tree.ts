// The caller tree, where functions have stood down. Their measured nodes hold only a few calls, and give way to nodes
// from the profile. A timed call below them stands under its nearest caller that is still timed.
import { selfOf, sumOf } from "../../runtime/model/figures.ts";
import { groupRows } from "../../runtime/model/merge.ts";
import { placeKey, TreeSum } from "../../runtime/model/tree.ts";
import type { Frame, Place, Row, TreeNode } from "../../runtime/model/types.ts";
import { divide, type Inside } from "./divide.ts";
import { profiledMs, totalsOf } from "./frames.ts";
import type { StoodDown } from "./stood-down-frames.ts";
import { isStray, NO_CALLER, ofStoodDown } from "./stood-down-frames.ts";

function withoutStoodDown(tree: TreeNode[], stoodDown: StoodDown): TreeNode[] {
  const kept: TreeNode[] = [];
  const nearest: (number | null)[] = [];
  for (const node of tree) {
    const parent = node.parent === null ? null : nearest[node.parent];
    nearest.push(stoodDown.has(placeKey(node)) ? parent : kept.push({ ...node, parent }) - 1);
  }
  const sum = new TreeSum();
  sum.add(kept);
  return sum.nodes;
}

/** The time that a node has for its own code and for callees that have stood down. */
function roomsOf(nodes: TreeNode[]): number[] {
  const rooms = nodes.map(({ busyMs }) => busyMs ?? 0);
  for (const { parent, busyMs } of nodes) if (parent !== null) rooms[parent] -= busyMs ?? 0;
  return rooms.map((ms, index) => Math.max(ms, nodes[index].selfBusyMs ?? 0));
}

function estimatedNode(parent: number | null, { name, file, line, ordinal, context, source }: Place): TreeNode {
  const place = {
    name,
    file,
    line,
    ...(ordinal && { ordinal }),
    ...(context && { context }),
    ...(source && { source }),
  };
  return {
    parent,
    ...place,
    calls: 0,
    errors: 0,
    totalMs: 0,
    busyMs: 0,
    selfBusyMs: 0,
    sampled: true,
    stoodDown: true,
  };
}

/** A function stands once on a path: a recursion folds into that node, and its time counts once. */
function appendFolded(nodes: TreeNode[], under: number | null, frames: Frame[], scale: number): void {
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
    }
    const node = nodes[at as number];
    nodeOf.push(at as number);
    let outer = frame.parent;
    while (outer !== null && nodeOf[outer] !== at) outer = frames[outer].parent;
    if (outer === null) node.busyMs = node.totalMs += totals[index] * scale;
    node.selfBusyMs = Math.min(node.totalMs, Number(node.selfBusyMs) + frame.selfMs * scale);
  }
}

/** Each row has lost the self time that went to callees, and its nodes lose that by what each of them held. */
function lowerSelfTimes(nodes: TreeNode[], inside: Map<number, Inside>, rows: Map<string, Row[]>): void {
  const heldMs = (index: number): number => profiledMs(inside.get(index)?.frames ?? []);
  for (const indexes of groupRows([...nodes.keys()], (index) => placeKey(nodes[index]))) {
    const own = rows.get(placeKey(nodes[indexes[0]]));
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

/** A function that the sampler never saw stands where its first call did. */
function appendUnseen(nodes: TreeNode[], measured: TreeNode[], stoodDown: StoodDown): void {
  const firstOf = new Map([...nodes.entries()].reverse().map(([index, node]) => [placeKey(node), index]));
  for (const node of measured) {
    if (!stoodDown.has(placeKey(node)) || firstOf.has(placeKey(node))) continue;
    const parent = node.parent === null ? null : (firstOf.get(placeKey(measured[node.parent])) ?? null);
    firstOf.set(placeKey(node), nodes.push(estimatedNode(parent, node)) - 1);
  }
}

/** Shares out a whole number by weights. */
function shareOut(count: number, weights: number[]): number[] {
  const all = sumOf(weights, Number);
  let [soFar, given] = [0, 0];
  return weights.map((weight) => {
    soFar += all > 0 ? weight / all : 1 / weights.length;
    const share = Math.min(count, Math.round(count * soFar)) - given;
    given += share;
    return share;
  });
}

/** Nothing tells which path a counted call took, so a function's nodes share its calls by their time. */
function shareCalls(nodes: TreeNode[], rows: Map<string, Row[]>): void {
  for (const own of groupRows(
    nodes.filter((node) => node.stoodDown),
    placeKey,
  )) {
    const [{ calls, errors } = { calls: 0, errors: 0 }] = rows.get(placeKey(own[0])) ?? [];
    const least = calls >= own.length ? 1 : 0;
    const hasSelf = own.some((node) => node.selfBusyMs);
    const weights = own.map((node) => (hasSelf ? Number(node.selfBusyMs) : node.totalMs));
    const shares = shareOut(calls - least * own.length, weights).map((share) => share + least);
    for (const [index, failed] of shareOut(errors, shares).entries()) {
      Object.assign(own[index], { calls: shares[index], errors: Math.min(failed, shares[index]) });
    }
  }
}

/** `rows` are the joined ones. `open` has the `placeKey`s of the functions with a call in progress. */
export function joinTree(
  tree: TreeNode[],
  rows: Row[],
  profile: Frame[],
  stoodDown: StoodDown,
  open: Set<string>,
): TreeNode[] {
  const nodes = withoutStoodDown(tree, stoodDown);
  const rowsByKey = new Map(groupRows(rows, placeKey).map((group) => [placeKey(group[0]), group]));
  const timed = new Set([...rowsByKey.keys(), ...open].filter((key) => !stoodDown.has(key)));
  const rooms = roomsOf(nodes);
  const { inside, outside } = divide(nodes, rooms, timed, profile);
  const under = (holder: string, frames: Frame[]): Frame[] =>
    ofStoodDown(frames, stoodDown, (frame, ms) => isStray(rowsByKey.get(placeKey(frame))?.[0], stoodDown, holder, ms));
  const held = new Map(
    [...inside].map(([index, each]) => [index, { ...each, frames: under(placeKey(nodes[index]), each.frames) }]),
  );
  lowerSelfTimes(nodes, held, rowsByKey);
  for (const [index, { frames }] of held) {
    const roomMs = open.has(placeKey(nodes[index])) ? Infinity : rooms[index] - (nodes[index].selfBusyMs ?? 0);
    appendFolded(nodes, index, frames, Math.min(1, roomMs / profiledMs(frames)) || 0);
  }
  appendFolded(nodes, null, under(NO_CALLER, outside), 1);
  appendUnseen(nodes, tree, stoodDown);
  shareCalls(nodes, rowsByKey);
  return nodes;
}
