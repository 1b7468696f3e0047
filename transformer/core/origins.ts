// Where a function and its spots stand in the user's source. That is another file if this one names a source map.
import type { Location, Spot } from "../../runtime/model/types.ts";
import { cached } from "./cached.ts";
import { fingerprintOf, splitLines } from "./fingerprint.ts";
import { lineFinder } from "./lines.ts";
import { type Maskable, mask } from "./mask.ts";

export interface OwnMap {
  /** Where a line and a column, both from 1, lead. */
  find(line: number, column: number): Location | undefined;
  /** The text that one of the map's files had when it was compiled, masked, if that is known. */
  maskedTextOf(file: string): string | undefined;
}

export interface Origin {
  /** In this file. */
  line: number;
  source: Location | undefined;
  /** The function's own line stands in for code that a compiler or another plugin has added. */
  lineAt(offset: number): number;
  fingerprint(spots: Spot[]): string | undefined;
}

/** Takes the offset of a function's name, and that of its first statement, for one that a compiler has made. */
export function createOriginFinder(own: Maskable, map: OwnMap | undefined): (at: number, bodyAt: number) => Origin {
  const locate = lineFinder(own.text);
  const linesOf = cached((file: string | undefined) => {
    const whole = file === undefined ? mask(own) : map?.maskedTextOf(file);
    return whole === undefined ? undefined : splitLines(whole);
  });
  // All functions of a minified file have one range.
  const fingerprints = new Map<string, string>();

  function fingerprint(file: string | undefined, first: number, last: number): string | undefined {
    const lines = linesOf(file);
    const key = `${first} ${last} ${file}`;
    if (lines && !fingerprints.has(key)) fingerprints.set(key, fingerprintOf(lines, first, last));
    return fingerprints.get(key);
  }

  function sourceAt(offset: number): Location | undefined {
    const { line, column } = locate(offset);
    return map?.find(line, column);
  }

  return (at, bodyAt) => {
    const { line } = locate(at);
    const source = map && (sourceAt(at) ?? sourceAt(bodyAt));
    const ownLine = source?.line ?? line;
    return {
      line,
      source,
      lineAt(offset) {
        if (offset < 0) return ownLine;
        if (!source) return locate(offset).line;
        const found = sourceAt(offset);
        return found?.file === source.file ? found.line : ownLine;
      },
      fingerprint(spots) {
        const extreme = (pick: typeof Math.min): number => spots.reduce((most, [each]) => pick(most, each), ownLine);
        return fingerprint(source?.file, extreme(Math.min), extreme(Math.max));
      },
    };
  };
}
