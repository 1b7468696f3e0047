// The default report of `timed run`, on one screen: where the time went, and the main rows, paths and lines.
import { selfOf } from "../../runtime/model/figures.ts";
import { hasStatements } from "../../runtime/model/lines.ts";
import type { Row, Snapshot } from "../../runtime/model/types.ts";
import { accountNotes } from "../../runtime/text/account.ts";
import { formatFigure, hasWait } from "../../runtime/text/columns.ts";
import { formatDuration, formatShare, rowName } from "../../runtime/text/format.ts";
import { wrap } from "../../runtime/text/grid.ts";
import { renderListing } from "../../runtime/text/listing.ts";
import { footnotes } from "../../runtime/text/notes.ts";
import { renderRows } from "../../runtime/text/table.ts";
import { renderTree } from "../../runtime/text/tree.ts";
import { GAP, GAP_NOTE } from "../profile/frames.ts";
import { profileNotes } from "../profile/notes.ts";
import { heaviestPaths, PATHS_NOTE, renderPaths } from "../profile/paths.ts";
import { allWorkMs, hasMuchUntimedWork } from "../profile/work.ts";
import type { View } from "../report/render.ts";
import { ORDERS } from "../report/sort.ts";
import { longestUntimedWait } from "./longest-wait.ts";

const MOST_NAMED = 3;
const LEAST_NAMED_SHARE = 0.05;
/** Rows and paths together, however many notes there are. */
const LEAST_SHOWN = 8;
/** Of one function, and how many functions with the tag option `lines`, unless `--top` is given. */
const MOST_LISTED = { lines: 5, functions: 2 };

/** What the figures are of. */
interface Scope {
  threads: number;
  afterMs?: number;
}

function busiest(snapshot: Snapshot): string[] {
  const rows = snapshot.functions;
  const work = (row: Row): number => selfOf(row) ?? 0;
  const allMs = allWorkMs(snapshot);
  const named = rows
    .toSorted(ORDERS.self)
    .slice(0, MOST_NAMED)
    .filter((row) => work(row) > allMs * LEAST_NAMED_SHARE)
    .map((row) => `${rowName(row)} ${formatFigure(row, "self")} (${formatShare(work(row) / allMs)})`);
  return (rows.length > 1 || snapshot.profile) && named.length > 0 ? [`Most self time: ${named.join(", ")}.`] : [];
}

/** The top by total is often a chain of callers alone, so it takes turns with the top by self time. */
function byImportance(rows: Row[], { column, top }: View): Row[] {
  const sorted = rows.toSorted(ORDERS[column]);
  if (column !== "total" || top !== undefined) return sorted;
  const bySelf = rows.toSorted(ORDERS.self);
  return [...new Set(sorted.flatMap((row, index) => [row, bySelf[index]]))];
}

function summary(snapshot: Snapshot, { threads, afterMs }: Scope, { terminal }: View): string[] {
  const [account, ...cautions] = accountNotes(snapshot, hasWait(snapshot.functions));
  const [packages, ...functions] = profileNotes(snapshot);
  const sum = account && threads > 1 && `That is the sum of ${threads} threads.`;
  const after = afterMs !== undefined && `The first ${formatDuration(afterMs)} of each process are left out.`;
  const scope = [sum, after].filter(Boolean).join(" ");
  const lines = wrap([account, scope, packages, ...busiest(snapshot), ...functions, ...cautions], terminal);
  return lines.length > 0 ? [...lines, ""] : [];
}

function listings(snapshot: Snapshot, { terminal, codeOf, top }: View): string[] {
  const waiting = longestUntimedWait(snapshot);
  const tagged = snapshot.functions
    .filter(hasStatements)
    .sort(ORDERS.total)
    .slice(0, top ?? MOST_LISTED.functions);
  const mostLines = top === undefined ? MOST_LISTED.lines : Infinity;
  return [...new Set(waiting ? [waiting, ...tagged] : tagged)].flatMap((row) => {
    const lead = row === waiting ? "Longest wait for untimed code: " : "";
    return [...renderListing(row, terminal, { codeOf, mostLines, lead }), ""];
  });
}

/** They take a third of the screen beside rows, and all of it without. `excess` is by how many lines that was too much. */
function sampledPaths(snapshot: Snapshot, { terminal, top }: View, height: number, excess: number): string[] {
  const { functions, profile = [] } = snapshot;
  const room = top ?? Math.floor(Math.max(height / 3, height - 2 * functions.length - LEAST_SHOWN));
  const all = hasMuchUntimedWork(snapshot) ? heaviestPaths(profile, room) : [];
  const paths = excess > 0 ? heaviestPaths(profile, Math.max(0, all.length - excess)) : all;
  return paths.length > 0 ? [...renderPaths(profile, paths, terminal), ""] : [];
}

/** The lines that follow the table and the tree, whatever the room that is left for those. */
interface Blocks {
  sampled: string[];
  listed: string[];
}

function compose(snapshot: Snapshot, view: View, rows: Row[], paths: number, { sampled, listed }: Blocks): string[] {
  const { functions, tree = [] } = snapshot;
  // The notes that a full table and a full tree have under them would take half of the screen.
  const table = rows.length > 0 && renderRows(rows.toSorted(ORDERS[view.column]), view.terminal, []);
  const callers = tree.length > 0 && renderTree(tree, view.terminal, paths).split("\n\n")[0];
  const grids = [...[table, callers].flatMap((text) => (text ? [...text.split("\n"), ""] : [])), ...sampled, ...listed];
  const isSmall = (row: Row): boolean => row.totalMs < allWorkMs(snapshot) * LEAST_NAMED_SHARE;
  const withWarnings = rows.filter((row) =>
    row.notes?.some((note) => note !== "sampled-callee" && !(note === "timing-cost" && isSmall(row))),
  );
  const isAll = rows.length === functions.length && paths >= tree.length;
  const shown = `${rows.length} of ${functions.length} rows and ${Math.min(paths, tree.length)} of ${tree.length} paths`;
  const legend = [
    tree.some(({ parent }) => parent !== null) && "each: calls for each call of the caller.",
    grids.some((line) => /\s~\d/.test(line)) && "~ marks an estimate.",
    tree.some((node) => node.stoodDown) &&
      "A hot function has the sampler's total, percentiles of a few calls, and no count by caller.",
    grids.some((line) => line.includes(GAP.name)) && GAP_NOTE,
    sampled.some((line) => line.includes(" ... ")) && PATHS_NOTE,
    rows.some((row) => row.totalMs > Number(snapshot.run?.wallMs)) && "Calls that overlap each count in full.",
    !snapshot.profile && busiest(snapshot).length > 0 && "Percentages are of the time in timed functions.",
    !isAll && `These are ${shown}; \`--top all\` shows the rest.`,
    listed.length > 0 && "`--format lines` gives all functions' lines.",
    "`--out report.html` gives a flame graph.",
  ];
  const notes = [...footnotes(snapshot, withWarnings), legend.filter(Boolean).join(" ")];
  return [...grids, ...wrap(notes, view.terminal)];
}

/** With `view.top`, so many rows and so many paths. Without it, as many as fit `height` lines. */
function details(snapshot: Snapshot, view: View, height: number, excess = 0): string[] {
  const rows = byImportance(snapshot.functions, view);
  const blocks = { sampled: sampledPaths(snapshot, view, height, excess), listed: listings(snapshot, view) };
  if (view.top !== undefined) return compose(snapshot, view, rows.slice(0, view.top), view.top, blocks);
  const allPaths = snapshot.tree?.length ?? 0;
  for (let count = Math.min(height, rows.length + allPaths); ; count--) {
    // Each part has half, and what the other does not need.
    const shown = rows.slice(0, Math.max(count >> 1, count - allPaths, 1));
    const lines = compose(snapshot, view, shown, count - shown.length, blocks);
    if (lines.length <= height) return lines;
    if (count <= LEAST_SHOWN) return excess > 0 ? lines : details(snapshot, view, height, lines.length - height);
  }
}

export function overview(snapshot: Snapshot, view: View, height: number, scope: Scope): string[] {
  const first = summary(snapshot, scope, view);
  return [...first, ...details(snapshot, view, height - first.length)];
}
