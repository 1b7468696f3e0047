// The tree as a stack of frames for each node, which is how profile formats hold it.
import { placeKey } from "../../runtime/model/tree.ts";
import type { Place, Snapshot } from "../../runtime/model/types.ts";
import { formatPlace, nodeName, printable } from "../../runtime/text/format.ts";
import { footnotes } from "../../runtime/text/notes.ts";
import { GAP } from "../profile/frames.ts";
import { packageName } from "../profile/notes.ts";
import { type WorkNode, workTree } from "../profile/work-tree.ts";
import type { View } from "./render.ts";
import { briefRunNotes } from "./run-notes.ts";
import { treeOf } from "./tree.ts";
import { treeNotes } from "./tree-notes.ts";
import { busyWeights } from "./weights.ts";

/** The stacks of a chain grow with the square of its depth: 10,000 levels would take 50 million frames. */
const MOST_FRAMES = 2_000_000;
const LEAST_DEPTH_LIMIT = 100;

type Named = Place & Pick<WorkNode, "frame" | "unfollowed">;

export interface Frame extends Place {
  /** Viewers tell frames apart by this alone, so it includes the place where two functions share a name. */
  label: string;
}

export interface Stacks {
  nodes: WorkNode[];
  frames: Frame[];
  /** For each node, its index in `frames`. */
  frameOf: number[];
  /** Indexes into `frames`, from the node's own to its root's. */
  stackOf(index: number): number[];
  /** What the reader has been warned of. */
  caveats: string[];
}

/** Outside the project, a sampled function has its package after its name. */
function suffixOf({ frame }: Named): string {
  return frame?.package ? ` [${packageName(frame.package)}]` : "";
}

function keyOf(place: Named): string {
  return placeKey(place) + suffixOf(place);
}

function labelled(places: Named[]): Frame[] {
  const names = places.map((place) => (place.kind ? printable(place.name) : nodeName(place)) + suffixOf(place));
  const uses = new Map<string, number>();
  for (const name of names) uses.set(name, (uses.get(name) ?? 0) + 1);
  return places.map((place, index) => {
    const name = names[index];
    const isBuiltIn = place.frame && place.file === "";
    const where = `${formatPlace(place)}${place.ordinal ? ` #${place.ordinal}` : ""}`;
    const label = uses.get(name) === 1 || isBuiltIn ? name : `${name} (${where})`;
    return { ...place, label: place.unfollowed ? `${label} >` : label };
  });
}

function depthLimit(depths: number[]): number {
  let limit = depths.reduce((a, b) => Math.max(a, b), 0);
  const frameCount = (): number => depths.reduce((sum, depth) => sum + Math.min(depth, limit), 0);
  while (limit > LEAST_DEPTH_LIMIT && frameCount() > MOST_FRAMES) limit = Math.max(LEAST_DEPTH_LIMIT, limit >> 1);
  return limit;
}

/** Leaves work in at most `most` paths, the heaviest. That of any other counts for its nearest kept caller, or for one gap. */
function heaviest(all: WorkNode[], most = Infinity): WorkNode[] {
  if (all.length <= most) return all;
  const { summed } = busyWeights(all);
  const kept = new Set([...all.keys()].sort((a, b) => summed[b] - summed[a] || a - b).slice(0, most - 1));
  const gap = { ...GAP, parent: null, calls: null, errors: null, totalMs: 0, busyMs: 0 };
  const nodes = [...all, gap].map((node, index) => ({
    ...node,
    selfBusyMs: kept.has(index) ? Number(all[index].selfBusyMs) : 0,
  }));
  for (const [index, { parent }] of all.entries()) {
    if (!kept.has(index) && (parent === null || kept.has(parent)))
      nodes[parent ?? all.length].selfBusyMs += summed[index];
  }
  return nodes;
}

/** `isWritten` says which nodes' stacks the format will ask for. */
export function stacksOf(snapshot: Snapshot, view: View, isWritten: (node: WorkNode) => boolean): Stacks {
  // A profile gives stacks even without a tree.
  const nodes = heaviest(snapshot.profile ? workTree(snapshot) : treeOf(snapshot), view.top);
  const places = new Map([...nodes, GAP].map((place) => [keyOf(place), place]));
  const frameOfKey = new Map([...places.keys()].map((key, frame) => [key, frame]));
  const frameOf = [...nodes, GAP].map((place) => Number(frameOfKey.get(keyOf(place))));
  const depths: number[] = [];
  for (const { parent } of nodes) depths.push(parent === null ? 1 : depths[parent] + 1);
  const writtenDepths = depths.filter((_, index) => isWritten(nodes[index]));
  const limit = depthLimit(writtenDepths);
  // A stack that is too deep keeps its outer frames, then has the gap, and ends with its own frame.
  const lastOuter: number[] = [];
  for (const [index, { parent }] of nodes.entries()) {
    lastOuter.push(parent === null || depths[index] <= limit - 2 ? index : lastOuter[parent]);
  }
  const isCut = writtenDepths.some((depth) => depth > limit);
  const cut = isCut ? [`Stacks are cut to ${limit} frames: ${GAP.name} stands for the innermost callers.`] : [];
  const caveats = [...briefRunNotes(snapshot, view), ...treeNotes(snapshot), ...cut, ...footnotes(snapshot, [])];
  for (const note of caveats) view.warn(note);
  return {
    nodes,
    frames: labelled([...places.values()]),
    frameOf,
    caveats,
    stackOf(index) {
      const hasGap = depths[index] > limit;
      const stack = hasGap ? [frameOf[index], frameOf[nodes.length]] : [];
      for (let at: number | null = hasGap ? lastOuter[index] : index; at !== null; at = nodes[at].parent) {
        stack.push(frameOf[at]);
      }
      return stack;
    },
  };
}
