// Lets a report tell whether a function's lines are still as they were when it was built. The lines are masked,
// or the hash could confirm a guess at a string in them.
import { createHash } from "node:crypto";
import { LINE_BREAK } from "./lines.ts";

/** The lines of a file, less what editors and Git change: the byte-order mark, line ends and trailing spaces. */
export function splitLines(text: string): string[] {
  return text
    .replace(/^\uFEFF/, "")
    .split(LINE_BREAK)
    .map((line) => line.trimEnd());
}

/** `first` and `last` count from 1. One hash for all the lines gives less away than one for each. */
export function fingerprintOf(lines: string[], first: number, last: number): string {
  const hash = createHash("sha256").update(lines.slice(first - 1, last).join("\n"));
  return `${first}-${last}:${hash.digest("hex").slice(0, 8)}`;
}

/** Gives the range of a fingerprint if `lines` still have it. */
export function matchingRange(fingerprint: string, lines: string[]): [first: number, last: number] | undefined {
  const [first, last] = fingerprint.split(/[-:]/, 2).map(Number);
  return fingerprintOf(lines, first, last) === fingerprint ? [first, last] : undefined;
}
