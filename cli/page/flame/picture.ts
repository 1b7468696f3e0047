// What the flame graph draws by wall time, and what by busy time.
import { sumOf } from "../../../runtime/model/figures.ts";
import type { Snapshot } from "../../../runtime/model/types.ts";
import { nodeName } from "../../../runtime/text/tree.ts";
import { type WorkNode, workTree } from "../../profile/work-tree.ts";
import { busyWeights, isWidened, type Weights, wallWeights } from "../../report/weights.ts";
import { hasEnded, type Look, nodeTime, ratioText } from "./frame.ts";
import { calleesByFrame, type FrameId } from "./layout.ts";

const WAIT_LEGEND = { wait: "waiting", working: "working" };
const PROFILE_LEGEND = { working: "timed", untimed: "yours, not timed", foreign: "packages and Node" };
const LEAST_SHOWN_RATIO = 2;
/** Less than this is a rounding error. */
const LEAST_ADDED_MS = 1e-6;

export interface Picture {
  /** The tree's nodes stand first, and have the same indexes in both pictures. */
  nodes: WorkNode[];
  callees: Map<FrameId, number[]>;
  weights: Weights;
  /** The meaning of each colour, by its class. */
  legend: Record<string, string>;
  look(id: FrameId): Look;
}

function lookOfAll({ own }: Weights, sampled: boolean): Look {
  const allMs = sumOf(own, Number);
  return { name: "all", figure: nodeTime({ sampled }, allMs), busyShare: null, solidShare: 1 };
}

function repeats(nodes: WorkNode[], node: WorkNode): string {
  const ratio = ratioText(nodes, node, LEAST_SHOWN_RATIO);
  return ratio ? ` (${ratio})` : "";
}

export function wallPicture({ tree: nodes = [] }: Snapshot): Picture {
  const weights = wallWeights(nodes);
  const look = (id: FrameId): Look => {
    if (id === null) return lookOfAll(weights, false);
    const [node, summedMs] = [nodes[id], weights.summed[id]];
    return {
      name: nodeName(node),
      figure: hasEnded(node) ? nodeTime(node, node.totalMs) + repeats(nodes, node) : "not ended",
      busyShare: node.busyMs === null || node.totalMs === 0 ? null : Math.min(1, node.busyMs / node.totalMs),
      solidShare: isWidened(node, summedMs) ? node.totalMs / summedMs : 1,
    };
  };
  return { nodes, callees: calleesByFrame(nodes), weights, legend: WAIT_LEGEND, look };
}

export function busyPicture(snapshot: Snapshot): Picture {
  const { tree = [], profile } = snapshot;
  const nodes: WorkNode[] = profile ? workTree(snapshot) : tree;
  const weights = busyWeights(nodes);
  const measured = busyWeights(tree).summed;
  const look = (id: FrameId): Look => {
    if (id === null) return lookOfAll(weights, profile !== undefined);
    const [node, summedMs] = [nodes[id], weights.summed[id]];
    // A timed node's width is still exact where the sampler has only divided it.
    const sampled = node.sampled || tree[id].sampledCallee || summedMs - measured[id] > LEAST_ADDED_MS;
    const figure = nodeTime({ sampled }, summedMs) + repeats(nodes, node);
    return { name: nodeName(node), figure, busyShare: 1, solidShare: 1, package: node.frame?.package };
  };
  return { nodes, callees: calleesByFrame(nodes), weights, legend: profile ? PROFILE_LEGEND : WAIT_LEGEND, look };
}
