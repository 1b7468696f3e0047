// The caller tree: a node for each path of callers. A node is known by its block of `memory`, and the top by 0.
import { isOther, OTHER } from "../model/tree.ts";
import type { Place } from "../model/types.ts";
import { shared } from "../platform/shared.ts";
import { BEGUN, CALLS, callsInProgress, IS_OTHER } from "../record/figures.ts";
import type { Tally } from "../record/functions.ts";
import { allocate, memory, type Owner, release, setOwner } from "../record/memory.ts";
import { needFullSnapshots } from "../record/read.ts";
import { live, resetters } from "../record/snapshot.ts";
import { followCallers } from "./callers.ts";
import { watching } from "./watching.ts";

/** Past this, each node may still get one child, `(other)`. */
const MOST_NODES = 20_000;

interface Node extends Owner {
  at: number;
  parentAt: number;
  /** Where a call from here goes: to a child, or in a recursion back to a node on the path. */
  next: Map<Place, number>;
  /** A call at this node may lead to another at it. */
  isInCycle: boolean;
}

export class Tree {
  /** Each parent before its children. */
  readonly nodes: Map<number, Node> = new Map();
  readonly roots: Node["next"] = new Map();

  nodeFor({ place }: Tally, fromAt: number): number {
    const from = this.nodes.get(fromAt);
    const next = from?.next ?? this.roots;
    return next.get(place) ?? (from && isOther(from.place) ? fromAt : this.learn(place, from, next));
  }

  /** For a function that has stood down. The other half of the nodes is kept for calls that are timed. */
  addCountedCalls(tally: Tally, fromAt: number, calls: number): void {
    const known = (this.nodes.get(fromAt)?.next ?? this.roots).get(tally.place);
    const at = known ?? (this.nodes.size < MOST_NODES / 2 ? this.nodeFor(tally, fromAt) : 0);
    if (at === 0) return;
    memory.floats[at + BEGUN] += calls;
    memory.floats[at + CALLS] += calls;
  }

  learn(place: Place, from: Node | undefined, next: Node["next"]): number {
    const path: Node[] = [];
    for (let node = from; node && path.at(-1)?.place !== place; node = this.nodes.get(node.parentAt)) path.push(node);
    const onPath = path.at(-1);
    if (onPath?.place === place) {
      for (const node of path) node.isInCycle = true;
      next.set(place, onPath.at);
      return onPath.at;
    }
    const shown = this.nodes.size < MOST_NODES ? place : OTHER;
    return next.get(shown) ?? this.add(shown, from?.at ?? 0, next);
  }

  add(place: Place, parentAt: number, siblings: Node["next"]): number {
    const node = { at: allocate(), place, parentAt, next: new Map(), isInCycle: false };
    memory.floats[node.at + IS_OTHER] = Number(place === OTHER);
    setOwner(node.at, node);
    this.nodes.set(node.at, node);
    siblings.set(place, node.at);
    return node.at;
  }

  /** Keeps only the paths of the calls in progress. */
  reset(): void {
    const kept = new Set<number>();
    for (const { at, parentAt } of [...this.nodes.values()].reverse()) {
      if (callsInProgress(at) > 0 || kept.has(at)) kept.add(at).add(parentAt);
    }
    this.roots.clear();
    for (const { at, place, parentAt, next } of this.nodes.values()) {
      next.clear();
      if (kept.has(at)) (this.nodes.get(parentAt)?.next ?? this.roots).set(place, at);
      else {
        this.nodes.delete(at);
        release(at);
      }
    }
  }
}

/** Never replaced: calls that are in progress when recording stops still end in it. */
const state = shared<{ tree?: Tree }>("tree", {});

/** Returns the function that stops it. What it holds stays until a reset, as the rows do. */
export function recordTree(): () => void {
  if (!state.tree) resetters.push(() => state.tree?.reset());
  state.tree ??= new Tree();
  watching.tree = state.tree;
  live.hasTree = true;
  needFullSnapshots();
  const stopFollowing = followCallers();
  return () => {
    stopFollowing();
    watching.tree = live.hasTree = undefined;
  };
}
