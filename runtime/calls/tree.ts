// The caller tree: a node for each path of callers. A node is known by its block of `memory`, and the top by 0.
import { isOther, OTHER } from "../model/tree.ts";
import type { Place, Snapshot } from "../model/types.ts";
import { shared } from "../platform/shared.ts";
import { last, MS, SELF_MS, WAIT_MS } from "../record/figures.ts";
import type { Tally } from "../record/functions.ts";
import { allocate, clear, memory, release } from "../record/memory.ts";
import { type Extension, extensions } from "../record/snapshot.ts";
import * as figure from "../record/tree-figures.ts";
import { followCallers } from "./callers.ts";
import { type CallerLink, type Paths, watching } from "./observe.ts";

/** Past this, each node may still get one child, `(other)`. */
const MOST_NODES = 20_000;

/** A cached step is three integers: the node that it starts at, the row that is called, and the node that it leads to. */
const STEP_SIZE = 3;
const CACHE_BITS = 14;

interface Node extends figure.NodeBlock {
  /** Where a call from here goes: to a child, or in a recursion back to a node on the path. */
  next: Map<Place, number>;
}

function isInProgress(at: number): boolean {
  return memory.floats[at + figure.BEGUN] > memory.floats[at + figure.CALLS];
}

function isInside(caller: CallerLink | undefined, at: number): boolean {
  let each = caller;
  while (each && (each.pathAt !== at || each.hasEnded)) each = each.caller;
  return each !== undefined;
}

class Tree implements Paths, Extension {
  at = 0;
  /** Each parent before its children. */
  readonly nodes = new Map<number, Node>();
  readonly roots = new Map<Place, number>();
  /** Spares most calls the two lookups in maps, which cost several times the rest of a skipped call. */
  readonly steps = new Int32Array(STEP_SIZE << CACHE_BITS);

  begin(tally: Tally, from: number): number {
    const { steps } = this;
    const step = (Math.imul(Math.imul(from, 40503) + tally.at, 0x9e3779b1) >>> (32 - CACHE_BITS)) * STEP_SIZE;
    const at = steps[step] === from && steps[step + 1] === tally.at ? steps[step + 2] : this.learn(step, tally, from);
    memory.floats[at + figure.BEGUN]++;
    return at;
  }

  count(at: number, ok: boolean): void {
    memory.floats[at + figure.CALLS]++;
    if (ok !== true) memory.floats[at + figure.ERRORS]++;
  }

  addTimes({ pathAt: at, caller, pauses }: CallerLink): void {
    const { floats } = memory;
    floats[at + figure.TIMED_CALLS]++;
    floats[at + figure.SELF] += last[SELF_MS];
    if (isInProgress(at) && isInside(caller, at)) return; // A recursion's time counts once.
    floats[at + figure.TOTAL] += last[MS];
    if (pauses) floats[at + figure.WAIT] += last[WAIT_MS];
  }

  learn(step: number, tally: Tally, from: number): number {
    const at = this.find(tally.fn.place, from);
    this.steps[step] = from;
    this.steps[step + 1] = tally.at;
    this.steps[step + 2] = at;
    return at;
  }

  find(place: Place, fromAt: number): number {
    const from = this.nodes.get(fromAt);
    if (from && isOther(from.place)) return fromAt;
    const next = from?.next ?? this.roots;
    const known = next.get(place);
    if (known) return known;
    let onPath = from;
    while (onPath && onPath.place !== place) onPath = this.nodes.get(onPath.parentAt);
    if (!onPath && this.nodes.size < MOST_NODES) return this.add(place, fromAt);
    if (!onPath) return next.get(OTHER) ?? this.add(OTHER, fromAt);
    next.set(place, onPath.at);
    return onPath.at;
  }

  add(place: Place, parentAt: number): number {
    const at = allocate();
    this.nodes.set(at, { at, place, parentAt, next: new Map() });
    (this.nodes.get(parentAt)?.next ?? this.roots).set(place, at);
    memory.sharing?.describe(at, { place, parentAt });
    return at;
  }

  amend(snapshot: Snapshot): void {
    snapshot.tree = figure.readTree([...this.nodes.values()], snapshot.functions, memory);
  }

  /** Keeps only the paths of the calls in progress. */
  reset(): void {
    const kept = new Set<number>();
    for (const { at, parentAt } of [...this.nodes.values()].reverse()) {
      if (isInProgress(at) || kept.has(at)) kept.add(at).add(parentAt);
    }
    this.roots.clear();
    this.steps.fill(0);
    for (const { at, place, parentAt, next } of this.nodes.values()) {
      if (!kept.has(at)) {
        this.nodes.delete(at);
        memory.sharing?.describe(at);
        release(at);
        continue;
      }
      const open = memory.floats[at + figure.BEGUN] - memory.floats[at + figure.CALLS];
      clear(at);
      memory.floats[at + figure.BEGUN] = open;
      next.clear();
      (this.nodes.get(parentAt)?.next ?? this.roots).set(place, at);
    }
  }
}

/** One for good, because calls that are in progress when the tree stops still end in it. */
const state = shared<{ tree?: Tree }>("tree", {});

/** Returns the function that stops it. */
export function recordTree(): () => void {
  const tree = state.tree ?? new Tree();
  state.tree = watching.paths = tree;
  tree.reset();
  extensions.push(tree);
  const stopFollowing = followCallers();
  return () => {
    stopFollowing();
    watching.paths = undefined;
    extensions.splice(extensions.indexOf(tree), 1);
    tree.reset();
  };
}
