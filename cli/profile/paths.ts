// The heaviest paths of a profile, as a short tree for a terminal.
import { frameKey, profileSum } from "../../runtime/model/profile.ts";
import type { Frame } from "../../runtime/model/types.ts";
import { formatDuration, formatShare, nodeName, type Terminal } from "../../runtime/text/format.ts";
import { type Column, renderGrid } from "../../runtime/text/grid.ts";
import { ANONYMOUS } from "../../transformer/core/names.ts";
import { isGap, NODE_PACKAGE, OWN_PACKAGE, profiledMs, totalsOf } from "./frames.ts";
import { shortPlace } from "./notes.ts";

export const PATHS_NOTE = "... marks a call by way of functions that are not shown.";

/** A path with less of the work is not shown. */
const LEAST_SHARE = 0.01;
/** A function that has this much of its caller's time, in the same package, tells nothing more than that caller. */
const SAME_SHARE = 0.8;

export interface Path {
  frame: Frame;
  depth: number;
  totalMs: number;
  /** Functions that are not shown stand between it and the line above it in the tree. */
  isIndirect: boolean;
}

/** A function stands once on a path, and its callees in a recursion stand under its outermost call. */
function withoutRecursion(profile: Frame[]): Frame[] {
  const sum = profileSum();
  const movedTo: number[] = [];
  const keys: string[] = [];
  for (const frame of profile) {
    const [parent, key] = [frame.parent === null ? null : movedTo[frame.parent], frameKey(frame)];
    let outer = parent;
    while (outer !== null && keys[outer] !== key) outer = sum.total[outer].parent;
    const at = sum.addItem({ ...frame, parent: outer === null ? parent : sum.total[outer].parent });
    keys[at] = key;
    movedTo.push(at);
  }
  return sum.total;
}

/** At most `most` lines, each after its caller's, and the heaviest callee first. */
export function heaviestPaths(profile: Frame[], most: number): Path[] {
  const frames = withoutRecursion(profile);
  const totals = totalsOf(frames);
  const leastMs = profiledMs(profile) * LEAST_SHARE;
  const heaviestCallees = frames.map(() => 0);
  for (const [at, { parent }] of frames.entries())
    if (parent !== null) heaviestCallees[parent] = Math.max(heaviestCallees[parent], totals[at]);
  const shownAbove: (number | null)[] = [];
  const isShown: boolean[] = [];
  for (const [at, frame] of frames.entries()) {
    const above = frame.parent === null || isShown[frame.parent] ? frame.parent : shownAbove[frame.parent];
    const isSame =
      above !== null && frames[above].package === frame.package && totals[at] >= totals[above] * SAME_SHARE;
    const worksItself = frame.selfMs >= totals[at] / 2;
    // Node's own functions are plumbing, except the first that a package or the project calls.
    const isPlumbing =
      frame.package === NODE_PACKAGE && (frame.parent === null || frames[frame.parent].package === NODE_PACKAGE);
    const isNameless = frame.name === ANONYMOUS && !frame.context && heaviestCallees[at] >= totals[at] * SAME_SHARE;
    shownAbove.push(above);
    isShown.push(
      totals[at] >= leastMs &&
        frame.package !== OWN_PACKAGE &&
        !isGap(frame) &&
        (worksItself || !(isSame || isPlumbing || isNameless)),
    );
  }
  const chosen = [...frames.keys()]
    .filter((at) => isShown[at])
    .sort((a, b) => totals[b] - totals[a] || a - b)
    .slice(0, most);
  const below = (above: number | null, depth: number): Path[] =>
    chosen.flatMap((at) => {
      if (shownAbove[at] !== above) return [];
      const isIndirect = above !== null && frames[at].parent !== above;
      return [{ frame: frames[at], depth, totalMs: totals[at], isIndirect }, ...below(at, depth + 1)];
    });
  return below(null, 0);
}

export function renderPaths(profile: Frame[], paths: Path[], terminal: Terminal): string[] {
  const allMs = profiledMs(profile);
  const indent = paths.reduce((most, { depth }) => Math.max(most, depth * 2), 0);
  const name = ({ frame, depth, isIndirect }: Path): string =>
    `${"  ".repeat(depth)}${isIndirect ? "... " : ""}${nodeName(frame)}`;
  const columns: Column<Path>[] = [
    { title: "heaviest paths, by the sampler", cell: name, cut: "end", indent },
    { title: "share", cell: ({ totalMs }) => formatShare(totalMs / allMs) },
    { title: "total", cell: ({ totalMs }) => `~${formatDuration(totalMs)}` },
    { title: "where", cell: ({ frame }) => shortPlace(frame), cut: "start" },
  ];
  return renderGrid(columns, paths, terminal, ["total"]);
}
