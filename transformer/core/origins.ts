// Where a function and its spots stand in the user's source. That is another file if this one names a source map.
import type { Location, Place, Spot } from "../../runtime/model/types.ts";
import { cached } from "./cached.ts";
import { fingerprintOf, splitLines } from "./fingerprint.ts";
import { lineFinder } from "./lines.ts";
import { type Maskable, mask } from "./mask.ts";
import { ANONYMOUS } from "./names.ts";

export interface SourceFunction {
  source: Location;
  /** The source is a bundled dependency's. */
  isForeign: boolean;
  /** Present where the compiler may have changed these. */
  renamed?: Pick<Place, "name" | "context"> & { isGenerator?: boolean };
}

/** Lines and columns count from 1. */
export interface OwnMap {
  /** Takes a position in a function's head, and the name that the function has here. Gives nothing if it has no source. */
  functionAt(line: number, column: number, name: string): SourceFunction | undefined;
  /** `valueName` gives the source's name for a value that begins there, if the compiler may have changed it. */
  find(line: number, column: number): (Location & { isForeign: boolean; valueName(): string | undefined }) | undefined;
  /** The source of the top-level code, which has no position, if the map has just one. */
  onlyFile(): string | undefined;
  /** The text that a file which has been found had when it was compiled, masked, if that is known. */
  maskedTextOf(file: string): string | undefined;
}

export interface Origin extends Partial<SourceFunction> {
  /** In this file. */
  line: number;
  /** A tool has written the function, or has copied it from a dependency. */
  isNotTheUsers: boolean;
  /** The function's own line stands in for code that a compiler or another plugin has added. */
  lineAt(offset: number): number;
  valueNameAt(offset: number): string | undefined;
  fingerprint(spots: Spot[]): string | undefined;
}

/** A function's name, and offsets in the file. */
interface Head {
  name: string;
  nameAt: number;
  startAt: number;
  /** The first statement of a generator, which a compiler may have made from the body of an async function. */
  bodyAt: number | undefined;
}

export function createOriginFinder(own: Maskable, map: OwnMap | undefined): (head: Head) => Origin {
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

  function sourceAt(offset: number): ReturnType<OwnMap["find"]> {
    const { line, column } = locate(offset);
    return map?.find(line, column);
  }

  function placeAt(offset: number | undefined): SourceFunction | undefined {
    const found = offset === undefined ? undefined : sourceAt(offset);
    return found && { source: { file: found.file, line: found.line }, isForeign: found.isForeign };
  }

  function sourceOf({ name, nameAt, startAt, bodyAt }: Head): SourceFunction | undefined {
    const place = placeAt(nameAt);
    // To find the names would take parsing each source of each dependency.
    if (place?.isForeign) return place;
    const [byName, byStart] = [nameAt, startAt]
      .map(locate)
      .map(({ line, column }) => map?.functionAt(line, column, name));
    const named = [byName, byStart].find((each) => each?.renamed);
    const isBody = bodyAt !== undefined && named?.renamed?.isGenerator === false;
    if (isBody) return { ...named, renamed: { name: ANONYMOUS, context: `body of ${named.renamed?.name}` } };
    return named ?? byName ?? byStart ?? placeAt(bodyAt);
  }

  return (head) => {
    const { line } = locate(head.nameAt);
    const found = map && sourceOf(head);
    const source = found?.source;
    const ownLine = source?.line ?? line;
    return {
      ...found,
      line,
      isNotTheUsers: map !== undefined && (found?.isForeign ?? true),
      lineAt(offset) {
        if (offset < 0) return ownLine;
        if (!source) return locate(offset).line;
        const there = sourceAt(offset);
        return there?.file === source.file ? there.line : ownLine;
      },
      valueNameAt: (offset) => source && sourceAt(offset)?.valueName(),
      fingerprint(spots) {
        const extreme = (pick: typeof Math.min): number => spots.reduce((most, [each]) => pick(most, each), ownLine);
        return fingerprint(source?.file, extreme(Math.min), extreme(Math.max));
      },
    };
  };
}
