// The default report's tables of routes, and of statements and other outgoing calls.
import { groupsByKey } from "../../runtime/model/group.ts";
import { ioPlace } from "../../runtime/model/io.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { Row, Snapshot } from "../../runtime/model/types.ts";
import { type Figure, formatFigure } from "../../runtime/text/columns.ts";
import { formatPlace, printable, rowName, type Terminal } from "../../runtime/text/format.ts";
import { type Column, renderGrid } from "../../runtime/text/grid.ts";
import { briefName } from "../../runtime/text/io-name.ts";
import { NO_TERMINAL } from "../output.ts";

/** In characters. A statement gets the room that the other columns leave. */
const NAME_ROOM = { least: 40, most: 120 };

function figureColumns(rows: Row[], figures: Figure[]): Column<Row>[] {
  const shown = figures.filter((figure) => figure !== "errors" || rows.some((row) => row.errors));
  return shown.map((title) => ({ title, cell: (row) => formatFigure(row, title) }));
}

/** Gives the function that says where most of a row's time was asked for: the awaiting line, the calling function, or nothing. */
export function askerFinder({ tree = [], ioByCaller = [] }: Snapshot): (row: Row) => string {
  const nodes = groupsByKey(
    tree.filter(({ kind }) => kind),
    placeKey,
  );
  const parts = groupsByKey(ioByCaller, (part) => placeKey(ioPlace(part)) + placeKey(part.caller));
  const longest = <Each extends { totalMs: number }>(all: Each[] = []): Each | undefined =>
    all.toSorted((a, b) => b.totalMs - a.totalMs)[0];
  return (row) => {
    const caller = tree[longest(nodes.get(placeKey(row)))?.parent ?? -1];
    const line = caller && longest(parts.get(placeKey(row) + placeKey(caller)))?.line;
    return caller && !caller.kind ? formatPlace(line ? { file: (caller.source ?? caller).file, line } : caller) : "";
  };
}

export function routesTable(rows: Row[], terminal: Terminal): string[] {
  const columns: Column<Row>[] = [
    { title: "route", cell: rowName, cut: "end" },
    ...figureColumns(rows, ["calls", "errors", "total", "busy", "p50", "p99", "max"]),
  ];
  return rows.length > 0 ? [...renderGrid(columns, rows, terminal, ["max", "busy", "total"]), ""] : [];
}

export function outgoingTable(rows: Row[], terminal: Terminal, askerOf: (row: Row) => string): string[] {
  const others: Column<Row>[] = [
    ...figureColumns(rows, ["calls", "errors", "total", "p50", "p99"]),
    { title: "asked at", cell: askerOf, cut: "start" },
  ];
  const othersWidth = Math.max(...renderGrid(others, rows, NO_TERMINAL).map((line) => line.length + 2));
  const room = Math.min(NAME_ROOM.most, Math.max(NAME_ROOM.least, terminal.width - othersWidth));
  const name: Column<Row> = { title: "statement or call", cell: (row) => printable(briefName(row, room)), cut: "end" };
  return rows.length > 0 ? [...renderGrid([name, ...others], rows, terminal, ["p99", "asked at"]), ""] : [];
}
