// The nodes of functions that have stood down. Nothing tells which path a counted call took, so they have no count. Where
// a function is not known to have called the next one itself, a gap stands between the two.
import { addRecursion, levelsBelow } from "../../runtime/model/recursions.ts";
import { placeKey, placeOf } from "../../runtime/model/tree.ts";
import type { Frame, Place, TreeNode } from "../../runtime/model/types.ts";
import { GAP, isGap, totalsOf } from "./frames.ts";
import type { KnownCallers } from "./known-callers.ts";
import { NO_CALLER } from "./links.ts";

/** The index of a node, or `null` for the top of the tree. */
export type At = number | null;

export class HotNodes {
  /** The timed nodes too. A hot node's holder is its nearest timed caller. */
  readonly nodes: TreeNode[] = [];
  private readonly keys: string[] = [];
  private readonly children = new Map<string, number>();
  /** By holder and `placeKey`. */
  private readonly held = new Map<string, number[]>();
  private readonly callers: KnownCallers;

  constructor(callers: KnownCallers) {
    this.callers = callers;
  }

  add(node: TreeNode): number {
    this.keys.push(placeKey(node));
    return this.nodes.push(node) - 1;
  }

  /** The hot nodes from this one up to its holder. */
  private pathOf(from: At): number[] {
    const path: number[] = [];
    for (let at = from; at !== null && this.nodes[at].stoodDown; at = this.nodes[at].parent) path.push(at);
    return path;
  }

  private child(parent: At, place: Place): number {
    const key = placeKey(place);
    const known = this.children.get(parent + key);
    if (known !== undefined) return known;
    const figures = { calls: null, errors: null, totalMs: 0, busyMs: 0, selfBusyMs: 0 };
    const at = this.add({ parent, ...placeOf(place), ...figures, sampled: true, stoodDown: true });
    const holder = this.nodes[Number(this.pathOf(at).at(-1))].parent;
    this.children.set(parent + key, at);
    this.held.set(holder + key, [...(this.held.get(holder + key) ?? []), at]);
    return at;
  }

  /** The node of a hot function that runs below `from`. A function stands once on a path, so a recursion folds. */
  callee(from: At, place: Place): number {
    const isInGap = from !== null && isGap(this.nodes[from]);
    if (isGap(place)) return isInGap ? from : this.child(from, GAP);
    const key = placeKey(place);
    const isKnown = this.callers.get(key)?.has(from === null ? NO_CALLER : this.keys[from]);
    const outer = this.pathOf(from).find((at) => this.keys[at] === key);
    if (outer === undefined) return this.child(isKnown ? from : this.callee(from, GAP), place);
    if (isKnown)
      addRecursion(this.nodes[Number(from)], { up: levelsBelow(this.nodes, Number(from), outer), calls: null });
    return outer;
  }

  /** The node for what a hot function is known to have done below `holder`, by a path that is not known. */
  somewhereBelow(holder: At, place: Place): number {
    const [only, other] = this.held.get(holder + placeKey(place)) ?? [];
    return other === undefined ? (only ?? this.callee(holder, place)) : this.child(this.callee(holder, GAP), place);
  }

  /** Adds time to a hot node and to its hot callers. */
  addTime(at: At, busyMs: number, waitMs = 0): void {
    for (const node of this.pathOf(at).map((each) => this.nodes[each])) {
      node.busyMs = Number(node.busyMs) + busyMs;
      node.totalMs += busyMs + waitMs;
    }
  }

  /** Takes the frames of hot functions that ran below `holder`. The time of a recursion counts once. */
  addFrames(holder: At, frames: Frame[], scale: number): void {
    const totals = totalsOf(frames);
    const nodeOf: number[] = [];
    /** For each frame, the gap that was put before it. */
    const gapOf: At[] = [];
    for (const [index, frame] of frames.entries()) {
      const from = frame.parent === null ? holder : nodeOf[frame.parent];
      nodeOf[index] = this.callee(from, frame);
      const { parent } = this.nodes[nodeOf[index]];
      gapOf[index] = parent !== null && parent !== from && isGap(this.nodes[parent]) ? parent : null;
      for (const at of [nodeOf[index], gapOf[index]].filter((each) => each !== null)) {
        let outer = frame.parent;
        while (outer !== null && nodeOf[outer] !== at && gapOf[outer] !== at) outer = frames[outer].parent;
        if (outer === null) this.nodes[at].busyMs = this.nodes[at].totalMs += totals[index] * scale;
      }
      const node = this.nodes[nodeOf[index]];
      node.selfBusyMs = Math.min(node.totalMs, Number(node.selfBusyMs) + frame.selfMs * scale);
    }
  }

  /** Gives a place to each known call of these hot functions that no path shows, under a node of its caller. */
  addUnseenCalls(hot: Place[]): void {
    const callees = new Map<string, Place[]>();
    for (const place of hot)
      for (const caller of this.callers.get(placeKey(place)) ?? [])
        callees.set(caller, [...(callees.get(caller) ?? []), place]);
    const shown = new Set(
      this.nodes.map(({ parent }, at) => (parent === null ? NO_CALLER : this.keys[parent]) + this.keys[at]),
    );
    const addBelow = (at: At, caller: string): void => {
      for (const place of callees.get(caller) ?? []) if (!shown.has(caller + placeKey(place))) this.callee(at, place);
      callees.delete(caller);
    };
    addBelow(null, NO_CALLER);
    for (let at = 0; at < this.nodes.length; at++) addBelow(at, this.keys[at]);
  }
}
