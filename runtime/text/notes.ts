// What a reader has to know about the figures.
import { BLOCKING_MS, blockingRows } from "../model/blocking.ts";
import { isSampled, sumOf } from "../model/figures.ts";
import { groupsByKey } from "../model/group.ts";
import { sampleCount } from "../model/histogram.ts";
import { basisOf, clockMsOf } from "../model/lines.ts";
import type { Note, Row, Snapshot } from "../model/types.ts";
import { formatDuration, formatPlace, nodeName, printable, rowName } from "./format.ts";
import { waitNotes } from "./wait-notes.ts";

const CLOCK_STEP_NOTE = "Some calls were shorter than the clock's step.";

const NOTE_TEXT: Record<Note, string> = {
  "returns-promise": "returned a promise that was not followed: > marks a time to the return",
  "returns-thenable": "returned a Proxy, or a thenable that was not followed: > marks a time to the return",
  "timing-cost": "timing itself is over a tenth of the total, and adds to the callers' too: use `every=auto`",
  inlined: "V8 has inlined it, so its total is a lower bound, and much of its self time counts for its caller: tag it",
  "sampled-callee": "calls a sampled function: self time is an estimate",
};

const COSTLY_LINES = "timing its lines is over a tenth of its time, and adds to the callers' too";
const LARGEST_LINES_SHARE = 0.1;
/** More rows than this with one kind of note share a line, which names this many. */
const MOST_NAMED = 3;

/** A note on one row. If `text` holds the row's own figures, `kind` is a wording that fits every such row. */
type Remark = [text: string, kind?: string];

function hasCostlyLines(row: Row): boolean {
  if (!row.lines) return false;
  const basis = basisOf(row);
  return sumOf(row.lines, (line) => clockMsOf(line, basis)) > basis.ms * LARGEST_LINES_SHARE;
}

function remarksOn(row: Row, blocks: boolean): Remark[] {
  const blocked = (time: string): string =>
    `blocked the event loop for ${time} at a time: other rows' waits include that`;
  const timed = (calls: string): string => `${calls} timed: ~ marks an estimate`;
  const all: (Remark | false)[] = [
    blocks && [blocked(`up to ${formatDuration(Number(row.maxBlockMs))}`), blocked(`over ${BLOCKING_MS} ms`)],
    ...(row.notes ?? []).map((note): Remark => [NOTE_TEXT[note] ?? printable(note)]),
    hasCostlyLines(row) && [COSTLY_LINES],
    isSampled(row) && [timed(`${sampleCount(row.histogram)} of ${row.calls} calls`), timed("only some calls were")],
  ];
  return all.filter((remark) => remark !== false);
}

/** The notes on one row. `blocks` is true if the row is one of `blockingRows`. */
export function remarks(row: Row, blocks: boolean): string[] {
  return remarksOn(row, blocks).map(([text]) => text);
}

function andMore(named: string[], count: number): string {
  return named.join(", ") + (count > named.length ? `, and ${count - named.length} more` : "");
}

/**
 * The notes under a table of `shown`. A row that blocks, or that repeats a pause, is named even if it is not shown.
 * `quote` sets off the names and files, for a format with markup.
 */
export function footnotes(
  snapshot: Snapshot,
  shown: Row[] = snapshot.functions,
  quote: (text: string) => string = String,
): string[] {
  const { functions, unfinished = [] } = snapshot;
  const blocking = blockingRows(functions);
  const found = [...new Set([...blocking, ...shown])].flatMap((row) =>
    remarksOn(row, blocking.has(row)).map(([text, kind = text]) => ({ row, text, kind })),
  );
  const named = (row: Row, text = ""): string => `${quote(rowName(row))}${text} (${quote(formatPlace(row))})`;
  const lines = [...groupsByKey(found, ({ kind }) => kind)].flatMap(([kind, all]) => {
    if (all.length <= MOST_NAMED) return all.map(({ row, text }) => named(row, `: ${text}`));
    const first = all.slice(0, MOST_NAMED).map(({ row }) => named(row));
    return `${andMore(first, all.length)}: ${kind}`;
  });
  if (shown.some((row) => row.histogram[0]?.[0] === 0)) lines.push(CLOCK_STEP_NOTE);
  const open = unfinished
    .slice(0, 20)
    .map((each) => `${quote(nodeName(each))} (${each.calls})${each.kind ? "" : ` at ${quote(formatPlace(each))}`}`);
  if (open.length > 0) lines.push(`Not finished, so not counted: ${andMore(open, unfinished.length)}`);
  return [...waitNotes(snapshot, quote), ...lines];
}
