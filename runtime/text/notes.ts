// What a reader has to know about the figures.
import { isSampled, pauses, sumOf } from "../model/figures.ts";
import { sampleCount } from "../model/histogram.ts";
import { basisOf, clockMsOf } from "../model/lines.ts";
import type { Note, Row, Snapshot } from "../model/types.ts";
import { formatDuration, formatName, formatPlace, printable, rowName } from "./format.ts";
import { ADD_AWAIT, CLOCK_STEP_NOTE, RETURNS_PROMISE } from "./phrases.ts";
import { repeatNotes } from "./repeats.ts";

const NOTE_TEXT: Record<Note, string> = {
  "returns-promise": RETURNS_PROMISE + ADD_AWAIT,
  "returns-thenable": "returns a non-native thenable: timed only to the return",
  "untagged-promise": `${RETURNS_PROMISE}, and is timed only to the return: make it \`async\`, or put \`await\` in \`defaults\``,
  "timing-cost": "timing itself is over a tenth of the total, and adds to the callers' too: use `every=auto`",
  inlined: "V8 has inlined it, so its total is a lower bound, and much of its self time counts for its caller: tag it",
  "sampled-callee": "calls a sampled function: self time is an estimate",
};

const COSTLY_LINES = "timing its lines is over a tenth of its time, and adds to the callers' too";
const LARGEST_LINES_SHARE = 0.1;
const BLOCKING_MS = 50;
/** More rows than this with one kind of note share a line, which names this many. */
const MOST_NAMED = 3;

/** `kind` is the same for every row, and `text` may hold the row's figures. */
interface Remark {
  kind: string;
  text: string;
}

function hasCostlyLines(row: Row): boolean {
  if (!row.lines) return false;
  const basis = basisOf(row);
  return sumOf(row.lines, (line) => clockMsOf(line, basis)) > basis.ms * LARGEST_LINES_SHARE;
}

export function blocks(row: Row): boolean {
  return pauses(row) && Number(row.maxBlockMs) > BLOCKING_MS;
}

function remarksOn(row: Row): Remark[] {
  const found = (row.notes ?? [])
    .map((note) => NOTE_TEXT[note] ?? printable(note))
    .map((text) => ({ kind: text, text }));
  if (hasCostlyLines(row)) found.push({ kind: COSTLY_LINES, text: COSTLY_LINES });
  if (isSampled(row)) {
    const text = `${sampleCount(row.histogram)} of ${row.calls} calls timed: ~ marks an estimate`;
    found.push({ kind: "only some calls were timed: ~ marks an estimate", text });
  }
  if (!blocks(row)) return found;
  const say = (time: string): string => `blocked the event loop for ${time} at a time: other rows' waits include that`;
  return [
    { kind: say(`over ${BLOCKING_MS} ms`), text: say(`up to ${formatDuration(Number(row.maxBlockMs))}`) },
    ...found,
  ];
}

export function remarks(row: Row): string[] {
  return remarksOn(row).map(({ text }) => text);
}

function andMore(named: string[], count: number): string {
  return named.join(", ") + (count > named.length ? `, and ${count - named.length} more` : "");
}

/**
 * The notes under a table of `shown`. A row that blocks or waits row by row is named even if it is not shown.
 * `quote` sets off the names and files, for a format with markup.
 */
export function footnotes(
  { functions, unfinished = [] }: Snapshot,
  shown: Row[] = functions,
  quote: (text: string) => string = String,
): string[] {
  const blocking = functions.filter(blocks).sort((a, b) => Number(b.maxBlockMs) - Number(a.maxBlockMs));
  const kinds = new Map<string, { row: Row; text: string }[]>();
  for (const row of new Set([...blocking, ...shown])) {
    for (const { kind, text } of remarksOn(row))
      kinds
        .set(kind, kinds.get(kind) ?? [])
        .get(kind)
        ?.push({ row, text });
  }
  const nameOf = (row: Row): string => quote(rowName(row));
  const lines = [...kinds].flatMap(([kind, all]) => {
    const first = all.slice(0, MOST_NAMED);
    if (all.length <= MOST_NAMED)
      return first.map(({ row, text }) => `${nameOf(row)}: ${text} (${quote(formatPlace(row))})`);
    const named = first.map(({ row }) => `${nameOf(row)} (${quote(formatPlace(row))})`);
    return `${andMore(named, all.length)}: ${kind}`;
  });
  if (shown.some((row) => row.histogram[0]?.[0] === 0)) lines.push(CLOCK_STEP_NOTE);
  const open = unfinished
    .slice(0, 20)
    .map(
      (each) => `${quote(formatName(each.name, null, each.context))} (${each.calls}) at ${quote(formatPlace(each))}`,
    );
  if (open.length > 0) lines.push(`Not finished, so not counted: ${andMore(open, unfinished.length)}`);
  return [...repeatNotes(functions, quote), ...lines];
}
