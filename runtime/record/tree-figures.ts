// The figures of the caller tree's nodes, each in a block of `memory`.
import { samplingOf, sumOf } from "../model/figures.ts";
import { sampleCount } from "../model/histogram.ts";
import { combineRows, groupRows } from "../model/merge.ts";
import { placeKey } from "../model/tree.ts";
import type { Place, Row, TreeNode } from "../model/types.ts";
import type { View } from "./memory.ts";

export const CALLS = 0;
export const ERRORS = 1;
export const TIMED_CALLS = 2;
export const TOTAL = 3;
export const SELF = 4;
export const WAIT = 5;
export const BEGUN = 6;

export interface NodeBlock {
  at: number;
  place: Place;
  /** 0 for a root. */
  parentAt: number;
}

interface ReadNode {
  node: TreeNode;
  skipped: number;
}

/** A node holds only what was measured. What the function's row estimates beyond that is shared out by skipped calls. */
function addEstimates(nodes: ReadNode[], row: Row): void {
  const skippedInAll = Math.max(
    sumOf(nodes, ({ skipped }) => skipped),
    row.calls - sampleCount(row.histogram),
  );
  const measuredMs = Math.max(
    sumOf(nodes, ({ node }) => node.totalMs),
    samplingOf(row).timedMs,
  );
  const totalMs = Math.max(0, row.totalMs - measuredMs);
  const selfMs = Math.max(0, Number(row.selfBusyMs) - sumOf(nodes, ({ node }) => node.selfBusyMs));
  const busyShare = row.totalMs && Number(row.busyMs) / row.totalMs;
  for (const { node, skipped } of nodes) {
    if (skipped === 0) continue;
    const share = skipped / skippedInAll;
    node.selfBusyMs = Number(node.selfBusyMs) + selfMs * share;
    node.busyMs = Math.max(Number(node.busyMs) + totalMs * share * busyShare, node.selfBusyMs);
    node.totalMs = Math.max(node.totalMs + totalMs * share, node.busyMs);
  }
}

/** `blocks` has each parent before its children. A node is left out if no call has ended in it or below it. */
export function readTree(blocks: NodeBlock[], rows: Row[], { floats }: View): TreeNode[] {
  const needed = new Set<number>();
  for (const { at, parentAt } of blocks.toReversed())
    if (floats[at + CALLS] > 0 || needed.has(at)) needed.add(at).add(parentAt);
  const shown = blocks.filter(({ at }) => needed.has(at));
  const indexOf = new Map(shown.map(({ at }, index) => [at, index]));
  const nodes = shown.map(({ at, place, parentAt }): ReadNode => {
    const skipped = Math.max(0, floats[at + CALLS] - floats[at + TIMED_CALLS]);
    const node: TreeNode = {
      parent: indexOf.get(parentAt) ?? null,
      ...place,
      calls: floats[at + CALLS],
      errors: Math.min(floats[at + CALLS], floats[at + ERRORS]), // A worker may be writing while this reads.
      totalMs: floats[at + TOTAL],
      busyMs: Math.max(0, floats[at + TOTAL] - floats[at + WAIT]),
      selfBusyMs: floats[at + SELF],
      ...(skipped > 0 && { sampled: true }),
    };
    return { node, skipped };
  });
  const rowsOf = new Map(groupRows(rows, placeKey).map((group) => [placeKey(group[0]), group]));
  for (const group of groupRows(nodes, ({ node }) => placeKey(node))) {
    const own = rowsOf.get(placeKey(group[0].node)) ?? [];
    if (own.some((row) => row.sampling)) addEstimates(group, combineRows(own));
    if (own.some((row) => row.busyMs === null)) for (const { node } of group) node.busyMs = node.selfBusyMs = null;
  }
  return nodes.map(({ node }) => node);
}
