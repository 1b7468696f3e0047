// The caller tree: a node for each path of callers. A node is known by its block of `memory`, and 0 is no caller.
import { isOther, OTHER } from "../model/tree.ts";
import type { Place } from "../model/types.ts";
import { callsInProgress, IS_OTHER, PARENT_NODE, TIMED_NODE } from "../record/figures.ts";
import { allocate, freeBlock, memory, setOwner } from "../record/memory.ts";
import type { LiveRow } from "./functions.ts";

/** Past this many nodes, or this many recursions, each node may still get one child, `(other)`. */
const MOST_NODES = 20_000;

/** Where a call from a node is counted: in a child node, or with `up`, in a recursion to the node at `timedAt`. */
export interface Step {
  at: number;
  place: Place;
  up: number | undefined;
  parentAt: number;
  timedAt: number;
  /** The block of the step for each function that this node has called. */
  next: Map<Place, number>;
  /** A call at this node has led to another call at the same node. */
  isInCycle: boolean;
}

/** Copies a step's links into its block, where a call reads them without a look-up. */
function writeLinks({ at, place, parentAt, timedAt }: Step): void {
  memory.floats[at + IS_OTHER] = Number(place === OTHER);
  memory.floats[at + PARENT_NODE] = parentAt;
  memory.floats[at + TIMED_NODE] = timedAt;
}

export class Tree {
  /** The steps by their blocks, each parent before its children. */
  readonly steps: Map<number, Step> = new Map();
  readonly roots: Step["next"] = new Map();
  nodeCount = 0;

  stepFor({ fn: { place } }: LiveRow, fromAt: number): number {
    const from = this.steps.get(fromAt);
    const next = from?.next ?? this.roots;
    return next.get(place) ?? (from && isOther(from.place) ? fromAt : this.learn(place, from, next));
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
    setOwner(at, { place, parentAt: step.parentAt, up });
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
        freeBlock(step.at);
      }
    }
  }
}
