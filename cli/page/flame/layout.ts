// Where each frame of the flame graph stands.
import { hierarchy, partition } from "d3-hierarchy";
import { groupsByKey } from "../../../runtime/model/group.ts";
import type { TreeNode } from "../../../runtime/model/types.ts";
import type { Weights } from "../../report/weights.ts";

/** These three bound the number of elements, whatever the size of the tree. Zooming in reaches the rest. */
const MOST_LEVELS = 60;
const MOST_CALLERS = 3;
const LEAST_WIDTH = 0.001;

/** The index of a node, or `null` for the frame that holds all the roots. */
export type FrameId = number | null;

export interface Box {
  id: FrameId;
  /** From the top. */
  level: number;
  /** As shares of the graph's width. */
  left: number;
  width: number;
  /** Above the frame that is zoomed in on, and so not to scale. */
  isCaller: boolean;
}

export interface Layout {
  /** Level by level, from left to right. */
  boxes: Box[];
  /** Some frames are too narrow or too deep to draw. */
  isPartial: boolean;
}

function nearestCallers(nodes: TreeNode[], zoom: FrameId): FrameId[] {
  if (zoom === null) return [];
  const callers: FrameId[] = [];
  for (let at = nodes[zoom].parent; at !== null && callers.length < MOST_CALLERS; at = nodes[at].parent) {
    callers.unshift(at);
  }
  return [null, ...callers];
}

export function layOut({ nodes, weights }: { nodes: TreeNode[]; weights: Weights }, zoom: FrameId): Layout {
  const callees = groupsByKey([...nodes.keys()], (index) => `${nodes[index].parent}`);
  const { own, summed } = weights;
  const top = hierarchy({ id: zoom, level: 0 }, ({ id, level }) =>
    level < MOST_LEVELS ? callees.get(`${id}`)?.map((callee) => ({ id: callee, level: level + 1 })) : undefined,
  )
    .sum(({ id, level }) => (id === null ? 0 : (level < MOST_LEVELS ? own : summed)[id]))
    .sort((a, b) => Number(b.value) - Number(a.value));
  const frames = partition<typeof top.data>()(top).descendants();
  const callers = nearestCallers(nodes, zoom).map((id, level) => ({ id, level, left: 0, width: 1, isCaller: true }));
  const drawn = frames.filter(({ x0, x1 }) => x1 - x0 >= LEAST_WIDTH);
  const boxes = drawn.map(({ data, depth, x0, x1 }) => ({
    id: data.id,
    level: callers.length + depth,
    left: x0,
    width: x1 - x0,
    isCaller: false,
  }));
  const isCutOff = drawn.some(({ data, depth }) => depth === MOST_LEVELS && callees.has(`${data.id}`));
  return { boxes: [...callers, ...boxes], isPartial: isCutOff || drawn.length < frames.length };
}

/** The box that an arrow key leads to. */
export function neighbour(nodes: TreeNode[], boxes: Box[], from: Box, key: string): Box | undefined {
  const beside = boxes.filter((box) => box.level === from.level);
  const isAbove = (upper: Box, lower: Box): boolean =>
    lower.level === upper.level + 1 && (upper.isCaller || nodes[Number(lower.id)].parent === upper.id);
  if (key === "ArrowUp") return boxes.find((box) => isAbove(box, from));
  if (key === "ArrowDown") return boxes.find((box) => isAbove(from, box));
  return beside[beside.indexOf(from) + (key === "ArrowLeft" ? -1 : 1)];
}
