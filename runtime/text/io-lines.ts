// For a listing: under each line, the statements and calls that the line has waited for.
import { groupsByKey } from "../model/group.ts";
import { ioPlace } from "../model/io.ts";
import { rowKey } from "../model/merge.ts";
import type { IoOfCaller, Line, Row, Snapshot } from "../model/types.ts";
import { briefName } from "./io-name.ts";
import type { ListedWait } from "./listing.ts";

const MOST_LISTED = 5;

function withParts(line: Line, parts: IoOfCaller[]): Line {
  const own = parts.filter((part) => part.line === line.line).sort((a, b) => b.totalMs - a.totalMs);
  const waits = own.slice(0, MOST_LISTED).map((part): ListedWait => {
    const place = ioPlace(part);
    // Calls that overlap add up to more than the pause.
    return { text: briefName(place), pauses: part.calls, pausedMs: Math.min(part.totalMs, line.pausedMs), place };
  });
  return waits.length > 0 ? { ...line, waits: [...(line.waits ?? []), ...waits] } : line;
}

/** Gives the function that adds those to a row's lines. Such a row is only for showing. */
export function ioLister({ ioByCaller = [] }: Snapshot): <Each extends Row>(row: Each) => Each {
  const byCaller = groupsByKey(ioByCaller, ({ caller }) => rowKey(caller));
  return (row) => {
    const parts = row.lines && byCaller.get(rowKey(row));
    return parts ? { ...row, lines: row.lines?.map((line) => withParts(line, parts)) } : row;
  };
}
