// The default report of `timed run`, on one screen: where the time went, and the main routes, statements, rows, paths
// and lines.
import { selfOf } from "../../runtime/model/figures.ts";
import { rowsByTable, waitsForIo } from "../../runtime/model/io.ts";
import { hasStatements } from "../../runtime/model/lines.ts";
import type { Row, Snapshot } from "../../runtime/model/types.ts";
import { accountNotes } from "../../runtime/text/account.ts";
import { formatFigure, hasWait } from "../../runtime/text/columns.ts";
import { formatDuration, formatShare, rowName } from "../../runtime/text/format.ts";
import { wrap } from "../../runtime/text/grid.ts";
import { ioLister } from "../../runtime/text/io-lines.ts";
import { renderListing } from "../../runtime/text/listing.ts";
import { footnotes } from "../../runtime/text/notes.ts";
import { renderRows } from "../../runtime/text/table.ts";
import { renderTree } from "../../runtime/text/tree.ts";
import { cached } from "../../transformer/core/cached.ts";
import { GAP, GAP_NOTE } from "../profile/frames.ts";
import { coverageNotes, profileNotes } from "../profile/notes.ts";
import { heaviestPaths, PATHS_NOTE, renderPaths } from "../profile/paths.ts";
import { allWorkMs, hasMuchUntimedWork } from "../profile/work.ts";
import type { View } from "../report/render.ts";
import { ORDERS } from "../report/sort.ts";
import { askerFinder, outgoingTable, routesTable } from "./io-tables.ts";
import { longestUntimedWait } from "./longest-wait.ts";

const MOST_NAMED = 3;
const LEAST_NAMED_SHARE = 0.05;
/** Functions and paths together, however many notes there are. Beside tables of io rows, half as many may have to do. */
const LEAST_SHOWN = 8;
/** Of each table of io rows. */
const IO_ROWS = { most: 8, usual: 5, least: 3 };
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
  const [packages, ...inside] = profileNotes(snapshot);
  const functions = waitsForIo(snapshot)
    ? coverageNotes(snapshot).filter((note) => note !== packages)
    : [...busiest(snapshot), ...inside];
  const sum = account && threads > 1 && `That is the sum of ${threads} threads.`;
  const after = afterMs !== undefined && `The first ${formatDuration(afterMs)} of each process are left out.`;
  const scope = [sum, after].filter(Boolean).join(" ");
  const lines = wrap([account, scope, packages, ...functions, ...cautions], terminal);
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
    return [...renderListing(ioLister(snapshot)(row), terminal, { codeOf, mostLines, lead }), ""];
  });
}

/** How much of each part is shown. */
interface Room {
  routes: number;
  outgoing: number;
  functions: number;
  paths: number;
  sampledPaths: number;
  hasListings: boolean;
}

/** What there is to show, with each list of rows in its order of importance. */
interface Parts extends ReturnType<typeof rowsByTable<Row>> {
  listed: string[];
  askerOf(row: Row): string;
  /** Gives the lines for at most so many of the sampler's paths. */
  sampled(most: number): string[];
}

function partsOf(snapshot: Snapshot, view: View): Parts {
  const { routes, outgoing, functions } = rowsByTable(snapshot.functions.toSorted(ORDERS[view.column]));
  const { profile = [] } = snapshot;
  const isWanted = hasMuchUntimedWork(snapshot);
  const sampled = cached((most: number) => {
    const paths = isWanted ? heaviestPaths(profile, most) : [];
    return paths.length > 0 ? [...renderPaths(profile, paths, view.terminal), ""] : [];
  });
  const [listed, askerOf] = [listings(snapshot, view), askerFinder(snapshot)];
  return { routes, outgoing, functions: byImportance(functions, view), listed, askerOf, sampled };
}

function compose(snapshot: Snapshot, view: View, parts: Parts, room: Room): string[] {
  const { functions, tree = [] } = snapshot;
  const { terminal, column } = view;
  const [{ paths }, listed, sampled] = [room, room.hasListings ? parts.listed : [], parts.sampled(room.sampledPaths)];
  const [routes, outgoing, own] = (["routes", "outgoing", "functions"] as const).map((name) =>
    parts[name].slice(0, room[name]),
  );
  const rows = [...routes, ...outgoing, ...own];
  // The notes that a full table and a full tree have under them would take half of the screen.
  const table = own.length > 0 && renderRows(own.toSorted(ORDERS[column]), terminal, []);
  const callers =
    tree.length > 0 && (paths > 0 || own.length > 0) && renderTree(tree, terminal, paths).split("\n\n")[0];
  const grids = [
    ...routesTable(routes, terminal),
    ...outgoingTable(outgoing, terminal, parts.askerOf),
    ...[table, callers].flatMap((text) => (text ? [...text.split("\n"), ""] : [])),
    ...sampled,
    ...listed,
  ];
  const isSmall = (row: Row): boolean => row.totalMs < allWorkMs(snapshot) * LEAST_NAMED_SHARE;
  const withWarnings = rows.filter((row) =>
    row.notes?.some((note) => note !== "sampled-callee" && !(note === "timing-cost" && isSmall(row))),
  );
  const isAll = rows.length === functions.length && paths >= tree.length;
  const shown = `${rows.length} of ${functions.length} rows and ${Math.min(paths, tree.length)} of ${tree.length} paths`;
  const legend = [
    callers && tree.some(({ parent }) => parent !== null) && "each: calls for each call of the caller.",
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
  return [...grids, ...wrap(notes, terminal)];
}

/** Each room is smaller than the last. Routes give way last. */
function* shrinking({ functions, tree = [] }: Snapshot, parts: Parts, height: number): Generator<Room> {
  /** Functions and paths each have half, and what the others do not need. */
  function split(shown: number): Pick<Room, "functions" | "paths"> {
    const rows = Math.min(parts.functions.length, Math.max(shown >> 1, shown - tree.length, Math.sign(shown)));
    return { functions: rows, paths: shown - rows };
  }
  // The sampler's paths take a third of the screen beside rows, and all of it without.
  const sampledPaths = Math.floor(Math.max(height / 3, height - 2 * functions.length - LEAST_SHOWN));
  let shown = Math.min(height, parts.functions.length + tree.length);
  const room = { ...split(shown), routes: IO_ROWS.most, outgoing: IO_ROWS.most, sampledPaths, hasListings: true };
  yield { ...room };
  const changed = (change: Partial<Room>): Room => ({ ...Object.assign(room, change) });
  while (shown > LEAST_SHOWN) yield changed(split(--shown));
  while (room.sampledPaths > 0) yield changed({ sampledPaths: room.sampledPaths - 1 });
  if (parts.functions.length === functions.length) return;
  while (room.outgoing > IO_ROWS.usual) yield changed({ outgoing: room.outgoing - 1 });
  while (shown > LEAST_SHOWN / 2) yield changed(split(--shown));
  yield changed({ hasListings: false });
  while (room.outgoing > IO_ROWS.least) yield changed({ outgoing: room.outgoing - 1 });
  yield changed(split(0));
  while (room.routes > IO_ROWS.least) yield changed({ routes: room.routes - 1 });
}

/** With `view.top`, so many rows and so many paths. Without it, as many as fit `height` lines. */
function details(snapshot: Snapshot, view: View, height: number): string[] {
  const [parts, { top }] = [partsOf(snapshot, view), view];
  const rooms =
    top === undefined
      ? shrinking(snapshot, parts, height)
      : [{ routes: top, outgoing: top, hasListings: true, functions: top, paths: top, sampledPaths: top }];
  let lines: string[] = [];
  for (const room of rooms) {
    lines = compose(snapshot, view, parts, room);
    if (lines.length <= height) break;
  }
  return lines;
}

export function overview(snapshot: Snapshot, view: View, height: number, scope: Scope): string[] {
  const first = summary(snapshot, scope, view);
  return [...first, ...details(snapshot, view, height - first.length)];
}
