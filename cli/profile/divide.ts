// Joins a profile to the caller tree. The samples whose innermost timed frame is F are F's self time, so they say what
// that time went to. A sample has only synchronous callers, so it may fit several of F's nodes, which then share it.
import { sumOf } from "../../runtime/model/figures.ts";
import { groupsByKey } from "../../runtime/model/group.ts";
import { profileSum } from "../../runtime/model/profile.ts";
import type { PathSum } from "../../runtime/model/sum.ts";
import { OTHER, placeKey } from "../../runtime/model/tree.ts";
import type { Frame, TreeNode } from "../../runtime/model/types.ts";

/** This bounds the copies that are made of one frame. */
const MOST_HOLDERS = 8;
const OTHER_KEY = placeKey(OTHER);

/** What the sampler saw inside one node. */
export interface Inside {
  /** In the function's own code. */
  ownMs: number;
  /** Its callees that have no node, and theirs. */
  frames: Frame[];
}

export interface Division {
  /** By the node's index. */
  inside: Map<number, Inside>;
  /** What ran with no timed caller on the stack. */
  outside: Frame[];
}

/** Gives the nodes that a call of a function may have, from the nodes that its synchronous caller may have. */
function nodeFinder(nodes: TreeNode[], timed: Set<string>): (key: string, callers: number[]) => number[] {
  const keys = nodes.map(placeKey);
  /** For each node, its nearest caller that a frame can be matched to. */
  const above: (number | null)[] = [];
  for (const { parent } of nodes) above.push(parent === null || timed.has(keys[parent]) ? parent : above[parent]);
  const children = groupsByKey([...keys.keys()], (index) => above[index] + keys[index]);
  const byKey = groupsByKey([...keys.keys()], (index) => keys[index]);

  /** A recursion folds into a caller's node. */
  function from(caller: number, key: string): number[] {
    const found = children.get(caller + key);
    if (found) return found;
    for (let at: number | null = caller; at !== null; at = above[at]) if (keys[at] === key) return [at];
    return children.get(caller + OTHER_KEY) ?? [];
  }

  return (key, callers) => {
    if (!timed.has(key) || callers.some((caller) => keys[caller] === OTHER_KEY)) return [];
    const found = new Set(callers.flatMap((caller) => from(caller, key)));
    return found.size > 0 ? [...found] : (byKey.get(key) ?? []);
  };
}

interface Holding {
  /** All that fit. */
  nodes: number[];
  /** Those that get a share, and the frame that stands for this one in each. */
  shares: { node: number; share: number; at: number | null }[];
}

function holdingOf(nodes: number[], weights: number[]): Holding {
  const heaviest = nodes.toSorted((a, b) => weights[b] - weights[a]).slice(0, MOST_HOLDERS);
  const all = sumOf(heaviest, (node) => weights[node]);
  const shares = heaviest.map((node) => ({ node, share: all ? weights[node] / all : 1 / heaviest.length, at: null }));
  return { nodes, shares: shares.filter(({ share }) => share > 0) };
}

/** `timed` has the keys of the functions whose frames are to be matched to nodes. Nodes share by their `weights`. */
export function divide(nodes: TreeNode[], weights: number[], timed: Set<string>, profile: Frame[]): Division {
  const find = nodeFinder(nodes, timed);
  const outside = profileSum();
  const sums = new Map<number, { ownMs: number; sum: PathSum<Frame> }>();
  const sumFor = (node: number): { ownMs: number; sum: PathSum<Frame> } => {
    if (!sums.has(node)) sums.set(node, { ownMs: 0, sum: profileSum() });
    return sums.get(node) as { ownMs: number; sum: PathSum<Frame> };
  };
  /** For each frame, or its index in `outside`. */
  const placed: (Holding | number)[] = [];
  for (const frame of profile) {
    const above = frame.parent === null ? null : placed[frame.parent];
    const holder = typeof above === "object" ? above : null;
    const own = find(placeKey(frame), holder?.nodes ?? []);
    if (own.length > 0) {
      const holding = holdingOf(own, weights);
      for (const { node, share } of holding.shares) sumFor(node).ownMs += frame.selfMs * share;
      placed.push(holding);
    } else if (holder) {
      const shares = holder.shares.map(({ node, share, at }) => {
        return { node, share, at: sumFor(node).sum.addItem({ ...frame, parent: at, selfMs: frame.selfMs * share }) };
      });
      placed.push({ nodes: holder.nodes, shares });
    } else placed.push(outside.addItem({ ...frame, parent: above as number | null }));
  }
  const inside = new Map([...sums].map(([node, { ownMs, sum }]) => [node, { ownMs, frames: sum.total }]));
  return { inside, outside: outside.total };
}
