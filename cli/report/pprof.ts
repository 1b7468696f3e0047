// A gzipped pprof profile, with a sample for each path.
import { gzipSync } from "node:zlib";
import { Profile, StringTable } from "pprof-format";
import type { Snapshot } from "../../runtime/model/types.ts";
import { printable } from "../../runtime/text/format.ts";
import { footnotes } from "../../runtime/text/notes.ts";
import type { View } from "./render.ts";
import { stacksOf } from "./stacks.ts";
import { treeOf } from "./tree.ts";
import { treeNotes } from "./tree-notes.ts";
import { isWidened, wallWeights } from "./weights.ts";

const SAMPLE_TYPES = { calls: "count", busy: "nanoseconds", wall: "nanoseconds" };
const OVERLAP_NOTE =
  "Some callees overlap in time or outlast their caller, whose cumulative wall time is then more than it took.";

function nanoseconds(ms: number): number {
  return Math.round(ms * 1e6);
}

export function pprof(snapshot: Snapshot, { warn }: View): Uint8Array[] {
  const nodes = treeOf(snapshot);
  const { frames, stackOf, notes } = stacksOf(nodes, () => true);
  const caveats = [...treeNotes(snapshot), ...notes, ...footnotes(snapshot, [])];
  for (const note of caveats) warn(note);
  const wall = wallWeights(nodes);
  const hasOverlap = nodes.some((node, index) => isWidened(node, wall.summed[index]));
  const strings = new StringTable();
  const text = (value: string): number => strings.dedup(value);
  // Ids begin at 1. The one mapping says that the names are all there, or pprof would look for a program to read.
  const profile = new Profile({
    stringTable: strings,
    sampleType: Object.entries(SAMPLE_TYPES).map(([type, unit]) => ({ type: text(type), unit: text(unit) })),
    defaultSampleType: text("busy"),
    comment: [...caveats, ...(hasOverlap ? [OVERLAP_NOTE] : [])].map(text),
    mapping: [{ id: 1, hasFunctions: true, hasFilenames: true, hasLineNumbers: true }],
    function: frames.map(({ label, file, line }, index) => ({
      id: index + 1,
      name: text(label),
      filename: text(printable(file)),
      startLine: line,
    })),
    location: frames.map(({ line }, index) => ({
      id: index + 1,
      mappingId: 1,
      line: [{ functionId: index + 1, line }],
    })),
    // A viewer adds a sample's values to all of its callers, so they leave the callees out.
    sample: nodes.map((node, index) => ({
      locationId: stackOf(index).map((frame) => frame + 1),
      value: [node.calls, nanoseconds(node.selfBusyMs ?? 0), nanoseconds(wall.own[index])],
    })),
  });
  return [gzipSync(profile.encode())];
}
