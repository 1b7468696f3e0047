// A gzipped pprof profile, with a sample for each path.
import { Profile, StringTable } from "pprof-format";
import { countOf, placeKey } from "../../runtime/model/tree.ts";
import type { Snapshot } from "../../runtime/model/types.ts";
import { printable } from "../../runtime/text/format.ts";
import { packageName } from "../profile/notes.ts";
import type { WorkNode } from "../profile/work-tree.ts";
import type { View } from "./render.ts";
import { stacksOf } from "./stacks.ts";
import { isWidened, wallWeights } from "./weights.ts";

const SAMPLE_TYPES = { calls: "count", busy: "nanoseconds", wall: "nanoseconds" };
const OVERLAP_NOTE =
  "Some callees overlap in time or outlast their caller, whose cumulative wall time is then more than it took.";
const FRAMES_NOTE =
  "Functions that only the sampler saw, or that were too hot to time, have no calls. Their wall time is their busy time, an estimate.";

function nanoseconds(ms: number): number {
  return Math.round(ms * 1e6);
}

/** A sampled caller with no time of its own is in its callees' stacks. */
function isWritten(node: WorkNode): boolean {
  return !node.frame || Number(node.selfBusyMs) > 0;
}

function comments({ tree = [], profile }: Snapshot): string[] {
  const { summed } = wallWeights(tree);
  const hasOverlap = tree.some((node, index) => isWidened(node, summed[index]));
  return [...(hasOverlap ? [OVERLAP_NOTE] : []), ...(profile ? [FRAMES_NOTE] : [])];
}

/** A node of the tree has no package, but its function's frames do. */
function packageFinder({ profile = [] }: Snapshot): (node: WorkNode) => string {
  const packages = new Map(profile.filter(({ file }) => file).map((frame) => [placeKey(frame), frame.package]));
  return (node) => packageName(node.frame ? node.frame.package : (packages.get(placeKey(node)) ?? null));
}

export function pprof(snapshot: Snapshot, view: View): Uint8Array[] {
  const { nodes, frames, stackOf, caveats } = stacksOf(snapshot, view, isWritten);
  const wall = wallWeights(nodes);
  const packageOf = packageFinder(snapshot);
  const places = frames.map((frame) => frame.source ?? frame);
  const strings = new StringTable();
  const text = (value: string): number => strings.dedup(value);
  // Ids begin at 1. The one mapping says that the names are all there, or pprof would look for a program to read.
  const profile = new Profile({
    stringTable: strings,
    sampleType: Object.entries(SAMPLE_TYPES).map(([type, unit]) => ({ type: text(type), unit: text(unit) })),
    defaultSampleType: text("busy"),
    comment: [...caveats, ...comments(snapshot)].map(text),
    mapping: [{ id: 1, hasFunctions: true, hasFilenames: true, hasLineNumbers: true }],
    function: places.map(({ file, line }, index) => ({
      id: index + 1,
      name: text(frames[index].label),
      filename: text(printable(file)),
      startLine: line,
    })),
    location: places.map(({ line }, index) => ({
      id: index + 1,
      mappingId: 1,
      line: [{ functionId: index + 1, line }],
    })),
    // A viewer adds a sample's values to all of its callers, so they leave the callees out.
    sample: [...nodes.entries()]
      .filter(([, node]) => isWritten(node))
      .map(([index, node]) => ({
        locationId: stackOf(index).map((frame) => frame + 1),
        value: [countOf(node) ?? 0, nanoseconds(node.selfBusyMs ?? 0), nanoseconds(wall.own[index])],
        label: snapshot.profile ? [{ key: text("package"), str: text(packageOf(node)) }] : [],
      })),
  });
  return [process.getBuiltinModule("node:zlib").gzipSync(profile.encode())];
}
