// Nothing tells which path a counted call took. The few timed calls know their nearest timed caller, so a function's
// calls are shared among those callers by them, and among the paths below one caller by time.
import { sumOf, waitOf } from "../../runtime/model/figures.ts";
import { groupsByKey, groupsOf } from "../../runtime/model/group.ts";
import { addRecursion, levelsBelow } from "../../runtime/model/recursions.ts";
import { placeKey, placeOf } from "../../runtime/model/tree.ts";
import type { Place, Row, TreeNode } from "../../runtime/model/types.ts";
import type { StoodDown } from "./stood-down-frames.ts";

/** A caller that makes this share of the calls gets a node, even if the sampler saw none of them. */
const LEAST_SHOWN_SHARE = 0.01;

export function estimatedNode(parent: number | null, place: Place): TreeNode {
  const figures = { calls: 0, errors: 0, totalMs: 0, busyMs: 0, selfBusyMs: 0 };
  return { parent, ...placeOf(place), ...figures, sampled: true, stoodDown: true };
}

/** The index of a node that is still timed, or `null` for none. */
type Holder = number | null;

/** By `placeKey`, and then by holder. */
type Calls = Map<string, Map<Holder, number>>;

function holdersOf(nodes: TreeNode[]): Holder[] {
  const holders: Holder[] = [];
  for (const { parent } of nodes) holders.push(parent !== null && nodes[parent].stoodDown ? holders[parent] : parent);
  return holders;
}

function measuredCalls(measured: TreeNode[], holders: Holder[], stoodDown: StoodDown): Calls {
  const all: Calls = new Map([...stoodDown.keys()].map((key) => [key, new Map()]));
  for (const [index, node] of measured.entries()) {
    const byHolder = all.get(placeKey(node));
    byHolder?.set(holders[index], (byHolder.get(holders[index]) ?? 0) + node.calls);
  }
  return all;
}

/** Where the sampler never saw a function below one of its main holders, it stands as its first call there did. */
function appendUnseen(
  nodes: TreeNode[],
  measured: TreeNode[],
  holders: Holder[],
  rows: Map<string, Row[]>,
  calls: Calls,
): void {
  const known = new Map(holdersOf(nodes).map((holder, index) => [holder + placeKey(nodes[index]), index]));
  const shown = new Set(nodes.map(placeKey));
  for (const [index, node] of measured.entries()) {
    const [key, holder] = [placeKey(node), holders[index]];
    const share = Number(calls.get(key)?.get(holder)) / Number(rows.get(key)?.[0].calls);
    if (!calls.has(key) || known.has(holder + key) || (shown.has(key) && !(share >= LEAST_SHOWN_SHARE))) continue;
    const caller = node.parent === null ? undefined : known.get(holder + placeKey(measured[node.parent]));
    known.set(holder + key, nodes.push(estimatedNode(caller ?? holder, node)) - 1);
    shown.add(key);
  }
}

/** Parts of 1, by weights, or equal if there are none. */
function sharesOf(weights: number[]): number[] {
  const all = sumOf(weights, Number);
  return weights.map((weight) => (all > 0 ? weight / all : 1 / weights.length));
}

/** Shares out a whole number. */
function shareOut(count: number, weights: number[]): number[] {
  let [soFar, given] = [0, 0];
  return sharesOf(weights).map((share) => {
    soFar += share;
    const part = Math.min(count, Math.round(count * soFar)) - given;
    given += part;
    return part;
  });
}

function sharesByTime(nodes: TreeNode[]): number[] {
  const hasSelf = nodes.some((node) => node.selfBusyMs);
  return sharesOf(nodes.map((node) => (hasSelf ? Number(node.selfBusyMs) : node.totalMs)));
}

/** Of one function's nodes. The calls that no holder of one is known to have made are shared among all. */
function weightsOf(
  own: { node: TreeNode; holder: Holder }[],
  callers: Map<Holder, number>,
  allCalls: number,
): number[] {
  const weights = new Map<TreeNode, number>();
  let unplaced = Math.max(allCalls, sumOf([...callers.values()], Number));
  for (const group of groupsOf(own, ({ holder }) => String(holder))) {
    const calls = callers.get(group[0].holder) ?? 0;
    unplaced -= calls;
    for (const [at, share] of sharesByTime(group.map(({ node }) => node)).entries())
      weights.set(group[at].node, calls * share);
  }
  return sharesByTime(own.map(({ node }) => node)).map(
    (share, at) => Number(weights.get(own[at].node)) + unplaced * share,
  );
}

/** Fills in `nodes`, and gives them. `measured` is the tree as it was recorded. */
export function withEstimatedCalls(
  nodes: TreeNode[],
  measured: TreeNode[],
  measuredHolders: Holder[],
  rows: Map<string, Row[]>,
  stoodDown: StoodDown,
): TreeNode[] {
  const callers = measuredCalls(measured, measuredHolders, stoodDown);
  appendUnseen(nodes, measured, measuredHolders, rows, callers);
  const holders = holdersOf(nodes);
  const estimated = nodes.flatMap((node, index) => (node.stoodDown ? { node, holder: holders[index] } : []));
  for (const [key, own] of groupsByKey(estimated, ({ node }) => placeKey(node))) {
    const { calls = 0, errors = 0 } = rows.get(key)?.[0] ?? {};
    const waitMs = sumOf(rows.get(key) ?? [], waitOf);
    const least = calls >= own.length ? 1 : 0;
    const shares = shareOut(calls - least * own.length, weightsOf(own, callers.get(key) ?? new Map(), calls)).map(
      (part) => part + least,
    );
    for (const [at, failed] of shareOut(errors, shares).entries()) {
      Object.assign(own[at].node, { calls: shares[at], errors: Math.min(failed, shares[at]) });
      own[at].node.totalMs += waitMs && (waitMs * shares[at]) / calls;
    }
  }
  return nodes;
}

/** A frame of the profile that was folded into a node on its path. */
export interface SeenRecursion {
  caller: number;
  called: number;
  selfMs: number;
}

/** Shares a node's calls between its parent and its recursive callers, by self time. Fills in `nodes`, and gives them. */
export function withEstimatedRecursions(nodes: TreeNode[], seen: SeenRecursion[]): TreeNode[] {
  for (const into of groupsOf(seen, ({ called }) => String(called))) {
    const [{ called }] = into;
    const callers = groupsOf(into, ({ caller }) => String(caller));
    const times = callers.map((frames) => sumOf(frames, ({ selfMs }) => selfMs));
    const outerMs = Math.max(0, Number(nodes[called].selfBusyMs) - sumOf(times, Number));
    // The sampler saw each of them call, so each made one call at least.
    const spare = nodes[called].calls - callers.length - 1;
    if (spare < 0) continue;
    const shares = shareOut(spare, [...times, outerMs]);
    for (const [at, [{ caller }]] of callers.entries()) {
      addRecursion(nodes[caller], { up: levelsBelow(nodes, caller, called), calls: shares[at] + 1 });
    }
  }
  return nodes;
}
