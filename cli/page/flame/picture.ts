// What the flame graph draws by wall time, and what by busy time.
import { sumOf } from "../../../runtime/model/figures.ts";
import type { Snapshot } from "../../../runtime/model/types.ts";
import { formatDuration, marked, nodeName } from "../../../runtime/text/format.ts";
import { formatEach, formatTime } from "../../../runtime/text/node-figures.ts";
import { type WorkNode, workTree } from "../../profile/work-tree.ts";
import { busyWeights, isNarrowed, isWidened, type Weights, wallWeights } from "../../report/weights.ts";
import { hasEnded } from "./figures.ts";
import type { Box, FrameId } from "./layout.ts";

const WAIT_LEGEND = { wait: "waiting", working: "working" };
const PROFILE_LEGEND = { working: "timed", untimed: "yours, not timed", foreign: "packages and Node" };
const LEAST_SHOWN_RATIO = 2;
/** Less than this is a rounding error. */
const LEAST_ADDED_MS = 1e-6;

const WIDENED_NOTE =
  "Hatched: a caller is drawn as wide as its work and its callees together, which may overlap, outlast it or be estimates. Only its solid part is the time that it took.";
const NARROWED_NOTE =
  "A recursion is drawn once, under its outermost call, so a frame inside it can be narrower than its total.";

interface Look {
  name: string;
  figure: string;
  /** The share of its time in which the thread worked, which sets its colour. `null` if that is unknown. */
  busyShare: number | null;
  /** The share of its width that it really took. The rest is hatched. */
  solidShare: number;
}

export interface Picture {
  /** The tree's nodes stand first, and have the same indexes in both pictures. */
  nodes: WorkNode[];
  weights: Weights;
  /** The meaning of each colour, by its name. */
  legend: Record<string, string>;
  caption: string;
  look(id: FrameId): Look;
  notesOn(boxes: Box[]): (string | false)[];
}

function lookOfAll({ own }: Weights, sampled: boolean): Look {
  const allMs = sumOf(own, Number);
  return { name: "all", figure: marked(sampled, formatDuration(allMs)), busyShare: null, solidShare: 1 };
}

function repeats(nodes: WorkNode[], node: WorkNode): string {
  const ratio = formatEach(nodes, node, LEAST_SHOWN_RATIO);
  return ratio ? ` (${ratio})` : "";
}

function wallPicture({ tree: nodes = [] }: Snapshot): Picture {
  const weights = wallWeights(nodes);
  const look = (id: FrameId): Look => {
    if (id === null) return lookOfAll(weights, false);
    const [node, summedMs] = [nodes[id], weights.summed[id]];
    return {
      name: nodeName(node),
      figure: hasEnded(node) ? formatTime(node, "total") + repeats(nodes, node) : "not ended",
      busyShare: node.busyMs === null || node.totalMs === 0 ? null : Math.min(1, node.busyMs / node.totalMs),
      solidShare: isWidened(node, summedMs) ? node.totalMs / summedMs : 1,
    };
  };
  const notesOn = (boxes: Box[]): (string | false)[] => {
    const toScale = boxes.flatMap(({ id, isCaller }) => (id === null || isCaller ? [] : id));
    const isAny = (test: typeof isWidened): boolean => toScale.some((id) => test(nodes[id], weights.summed[id]));
    return [isAny(isWidened) && WIDENED_NOTE, isAny(isNarrowed) && NARROWED_NOTE];
  };
  const caption = "Callees lie under their caller. Width is the time of all calls, waiting included.";
  return { nodes, weights, legend: WAIT_LEGEND, caption, look, notesOn };
}

function busyPicture(snapshot: Snapshot): Picture {
  const { tree = [], profile } = snapshot;
  const nodes: WorkNode[] = profile ? workTree(snapshot) : tree;
  const weights = busyWeights(nodes);
  const measured = busyWeights(tree).summed;
  const look = (id: FrameId): Look => {
    if (id === null) return lookOfAll(weights, profile !== undefined);
    const [node, summedMs] = [nodes[id], weights.summed[id]];
    // A timed node's width is still exact where the sampler has only divided it.
    const sampled = node.sampled || tree[id].sampledCallee || summedMs - measured[id] > LEAST_ADDED_MS;
    const figure = marked(sampled, formatDuration(summedMs)) + repeats(nodes, node);
    return { name: nodeName(node), figure, busyShare: 1, solidShare: 1 };
  };
  const caption = "Callees lie under their caller. Width is the time for which the thread worked.";
  return { nodes, weights, legend: profile ? PROFILE_LEGEND : WAIT_LEGEND, caption, look, notesOn: () => [] };
}

export const PICTURES = { wall: wallPicture, busy: busyPicture };
