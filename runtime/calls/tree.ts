// The caller tree: a node for each path of callers. A node is known by its block of `memory`, and the top by 0.
import { isOther, OTHER } from "../model/tree.ts";
import type { Place } from "../model/types.ts";
import { shared } from "../platform/shared.ts";
import { BEGUN, CALLS, callsInProgress, IS_OTHER, PARENT_NODE, TIMED_NODE } from "../record/figures.ts";
import type { Tally } from "../record/functions.ts";
import { allocate, memory, type Owner, release, setOwner } from "../record/memory.ts";
import { needFullSnapshots } from "../record/read.ts";
import { live, resetters } from "../record/snapshot.ts";
import { followCallers } from "./callers.ts";
import { watching } from "./watching.ts";

/** Past this many nodes, or this many recursions, each node may still get one child, `(other)`. */
const MOST_NODES = 20_000;

/** A node, or with `up` the count of a recursion, which has no callees. */
interface Step extends Owner {
  at: number;
  parentAt: number;
  timedAt: number;
  /** The step that a call from here takes. */
  next: Map<Place, number>;
  /** A call at this node may lead to another at it. */
  isInCycle: boolean;
}

/** The hot paths read these from the block. */
function writeLinks({ at, place, parentAt, timedAt }: Step): void {
  memory.floats[at + IS_OTHER] = Number(place === OTHER);
  memory.floats[at + PARENT_NODE] = parentAt;
  memory.floats[at + TIMED_NODE] = timedAt;
}

export class Tree {
  /** Each parent before its children. */
  readonly steps: Map<number, Step> = new Map();
  readonly roots: Step["next"] = new Map();
  nodeCount = 0;

  stepFor({ place }: Tally, fromAt: number): number {
    const from = this.steps.get(fromAt);
    const next = from?.next ?? this.roots;
    return next.get(place) ?? (from && isOther(from.place) ? fromAt : this.learn(place, from, next));
  }

  /** For a function that has stood down. The other half of the nodes is kept for calls that are timed. */
  addCountedCalls(tally: Tally, fromAt: number, calls: number): void {
    const known = (this.steps.get(fromAt)?.next ?? this.roots).get(tally.place);
    const step = known ?? (this.nodeCount < MOST_NODES / 2 ? this.stepFor(tally, fromAt) : 0);
    if (step === 0) return;
    for (const at of new Set([step, memory.floats[step + TIMED_NODE]])) {
      memory.floats[at + BEGUN] += calls;
      memory.floats[at + CALLS] += calls;
    }
  }

  learn(place: Place, from: Step | undefined, next: Step["next"]): number {
    const path: Step[] = [];
    for (let node = from; node && path.at(-1)?.place !== place; node = this.steps.get(node.parentAt)) path.push(node);
    const isRecursion = path.at(-1)?.place === place;
    const isFull = (isRecursion ? this.steps.size - this.nodeCount : this.nodeCount) >= MOST_NODES;
    if (isFull) return next.get(OTHER) ?? this.add(OTHER, from, []);
    return this.add(place, from, isRecursion ? path : []);
  }

  /** `cycle` has the nodes of a recursion, from the one that calls to the one that is called. */
  add(place: Place, from: Step | undefined, cycle: Step[]): number {
    const at = allocate();
    const up = cycle.length > 0 ? cycle.length - 1 : undefined;
    const timedAt = cycle.at(-1)?.at ?? at;
    const step = { at, place, parentAt: from?.at ?? 0, timedAt, up, next: new Map(), isInCycle: false };
    for (const node of cycle) node.isInCycle = true;
    setOwner(at, step);
    this.list(step);
    return at;
  }

  list(step: Step): void {
    writeLinks(step);
    this.steps.set(step.at, step);
    (this.steps.get(step.parentAt)?.next ?? this.roots).set(step.place, step.at);
    if (step.up === undefined) this.nodeCount++;
  }

  /** Keeps only the paths of the calls in progress. */
  reset(): void {
    const kept = new Set<number>();
    for (const { at, parentAt } of [...this.steps.values()].reverse()) {
      if (callsInProgress(at) > 0 || kept.has(at)) kept.add(at).add(parentAt);
    }
    this.roots.clear();
    this.nodeCount = 0;
    for (const step of this.steps.values()) {
      step.next.clear();
      if (kept.has(step.at)) this.list(step);
      else {
        this.steps.delete(step.at);
        release(step.at);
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
