// A row's lines: what their figures mean, and how the figures of several spots or rows add up.
import { samplingOf, sumOf, waitOf } from "./figures.ts";
import { groupsOf } from "./group.ts";
import { sampleCount } from "./histogram.ts";
import type { Line, LinesOf, Row, Wait } from "./types.ts";

const MOST_NAMED = 3;
/** A row that waits for less of its total has not paused: sinks and outputs count as a little waiting. */
const LEAST_PAUSED_SHARE = 0.01;

export function waitsOf({ text, pauses, pausedMs, waits }: Line): Wait[] {
  return waits ?? (pauses > 0 ? [{ text, pauses, pausedMs }] : []);
}

/** Whether the pause is a `yield`, at which a generator waits for its reader. */
export function isYield({ text }: Wait): boolean {
  return /^yield(?![^ *])/.test(text);
}

export function timeOf({ runMs = 0, pausedMs }: Line): number {
  return runMs + pausedMs;
}

/** Whether the function was built with the tag option `lines`. */
export function hasStatements({ lines = [] }: Row): boolean {
  return lines.some(({ hits }) => hits !== undefined);
}

export function basisOf(row: Row): LinesOf {
  return row.linesOf ?? { calls: sampleCount(row.histogram), ms: samplingOf(row).timedMs };
}

/** The part of a line's time that went to our own clock reads. */
export function clockMsOf({ hits = 0, turns = 0, runMs = 0 }: Line, { readMs = 0 }: LinesOf): number {
  return Math.min(runMs, (hits + turns) * readMs);
}

export function nameWaits(waits: Wait[]): string {
  const names = [...new Set(waits.map(({ text }) => text))];
  return [...names.slice(0, MOST_NAMED), ...(names.length > MOST_NAMED ? ["..."] : [])].join(", ");
}

function addWaits(waits: Wait[]): Omit<Wait, "text"> {
  return { pauses: sumOf(waits, ({ pauses }) => pauses), pausedMs: sumOf(waits, ({ pausedMs }) => pausedMs) };
}

function combineLine(parts: Line[], withStatements: boolean): Line {
  const waits = groupsOf(parts.flatMap(waitsOf), ({ text }) => text)
    .map((same) => ({ text: same[0].text, ...addWaits(same) }))
    .sort((a, b) => b.pausedMs - a.pausedMs);
  const sum = (field: "hits" | "runMs" | "turns"): number => sumOf(parts, (part) => part[field] ?? 0);
  return {
    line: parts[0].line,
    text: waits.length > 0 ? nameWaits(waits) : parts[0].text,
    ...addWaits(waits),
    ...(withStatements && { hits: sum("hits"), runMs: sum("runMs") }),
    ...(sum("turns") > 0 && { turns: sum("turns") }),
    ...(waits.length > 1 && { waits }),
  };
}

/** Adds up the parts that have the same line number. */
export function combineLines(parts: Line[]): Line[] {
  const withStatements = parts.some(({ hits }) => hits !== undefined);
  return groupsOf(parts, ({ line }) => `${line}`)
    .map((same) => combineLine(same, withStatements))
    .sort((a, b) => a.line - b.line);
}

/** Some rows may lack lines, as from a build without the option. `linesOf` then leaves out the calls of those rows. */
export function mergeLines(rows: Row[]): Pick<Row, "lines" | "linesOf"> {
  if (!rows.some(({ lines }) => lines?.length)) return {};
  const hasNotPaused = (row: Row): boolean => (waitOf(row) ?? Infinity) <= row.totalMs * LEAST_PAUSED_SHARE;
  const covered = rows.filter(rows.some(hasStatements) ? hasStatements : (row) => row.lines || hasNotPaused(row));
  const bases = covered.map(basisOf);
  const readMs = bases.reduce((most, basis) => Math.max(most, basis.readMs ?? 0), 0);
  const [fingerprint, ...others] = new Set(
    covered.flatMap(({ lines, linesOf }) => (lines ? [linesOf?.fingerprint] : [])),
  );
  return {
    lines: combineLines(covered.flatMap(({ lines = [] }) => lines)),
    linesOf: {
      calls: sumOf(bases, ({ calls }) => calls),
      ms: sumOf(bases, ({ ms }) => ms),
      ...(readMs > 0 && { readMs }),
      ...(fingerprint && others.length === 0 && { fingerprint }),
    },
  };
}
