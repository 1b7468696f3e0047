// The one rule from a place in compiled code to its source, for rows and for the profile's frames.
import {
  decodedMappings,
  encodedMappings,
  type SourceMapSegment,
  TraceMap,
  traceSegment,
} from "@jridgewell/trace-mapping";
import { cached } from "../core/cached.ts";
import { orUndefined } from "../core/or-undefined.ts";
import type { OwnMap, SourceFunction } from "../core/origins.ts";
import { packageOf } from "../core/package-of.ts";
import type { Settings } from "../core/settings.ts";
import { maskFile } from "../text/mask-file.ts";
import { type SourceNames, sourceNames } from "../text/source-names.ts";
import { fileAt, type MapSource, mapSource } from "./map-source.ts";

export type MapSettings = Pick<Settings, "recordedName" | "includes">;

/** Resolving takes a `data:` URL, or a path from Windows, for a relative path. */
const NOT_A_PATH = /^(?:data|[a-z]):/i;

interface Source extends MapSource {
  /** It is of a dependency that has been bundled, and that `include` does not name. */
  isForeign: boolean;
  /** Absent if the source cannot be read or parsed. */
  names(): SourceNames | undefined;
}

/** By index in the map. The tools' own code has none: a map lists that as a source to ignore, or as `null`. */
function sourcesOf(
  map: TraceMap,
  compiled: string,
  { recordedName, includes }: MapSettings,
): (index: number) => Source | undefined {
  return cached((index: number) => {
    const written = map.sources[index];
    if (!written) return undefined;
    const url = NOT_A_PATH.test(written) ? written : map.resolvedSources[index];
    const source = mapSource(
      { written, url, content: map.sourcesContent?.[index] ?? undefined },
      compiled,
      recordedName,
    );
    const owner = source && packageOf(source.name);
    if (!source || (!owner && map.ignoreList?.includes(index))) return undefined;
    const isForeign =
      owner !== null && owner !== packageOf(recordedName(compiled)) && !(source.file && includes(source.file));
    const names = cached(() => orUndefined(() => sourceNames(source.text() as string, source.name)));
    return { ...source, isForeign, names };
  });
}

function lookupIn(map: TraceMap, sourceAt: (index: number) => Source | undefined): OwnMap {
  const named = new Map<string, Source>();
  /** A map with no `names` is of a compiler that renames nothing. */
  const namesIn = (source: Source): SourceNames | undefined => (map.names.length > 0 ? source.names() : undefined);

  function trace(
    line: number,
    column: number,
  ): { source: Source; segment: Readonly<SourceMapSegment>; line: number; column: number } | undefined {
    const segment = traceSegment(map, line - 1, column - 1);
    const source = segment && segment.length !== 1 && segment[2] >= 0 && sourceAt(segment[1]);
    if (!source) return undefined;
    named.set(source.name, source);
    return { source, segment, line: Number(segment[2]) + 1, column: Number(segment[3]) + 1 };
  }

  function functionAt(line: number, column: number, name: string): SourceFunction | undefined {
    const found = trace(line, column);
    if (!found) return undefined;
    const { source, segment } = found;
    const place = { source: { file: source.name, line: found.line }, isForeign: source.isForeign };
    const names = namesIn(source);
    const own = names?.functionAt(found.line, found.column);
    if (own) return { ...place, source: { file: source.name, line: own.line }, renamed: own };
    if (names) return names.hasHeadOn(found.line) ? place : undefined;
    // A row's position is that of its name, and a frame's is just after the name.
    const isOfName =
      segment.length === 5 && [0, name.length].includes(column - 1 - segment[0]) && /^[\w$]+$/.test(name);
    return isOfName && map.names[segment[4]] ? { ...place, renamed: { name: map.names[segment[4]] } } : place;
  }

  return {
    functionAt,
    find(line, column) {
      const found = trace(line, column);
      const valueName = (): string | undefined => found && namesIn(found.source)?.valueAt(found.line, found.column);
      return found && { file: found.source.name, line: found.line, isForeign: found.source.isForeign, valueName };
    },
    onlyFile: () => (map.sources.length === 1 ? sourceAt(0)?.name : undefined),
    maskedTextOf(name) {
      const text = named.get(name)?.text();
      return text && maskFile(text, name);
    },
  };
}

/**
 * `saved` is the map that the file `compiled` names. `held` is the one that Node has for the running code, which differs if
 * that was compiled or instrumented in the process. Gives nothing for a map that is damaged or empty.
 */
export function mapLookup(
  compiled: string,
  settings: MapSettings,
  saved: TraceMap | undefined,
  held?: object,
): OwnMap | undefined {
  return orUndefined(() => {
    const running = held && new TraceMap(held as TraceMap & { mappings: string });
    const map = !running || (saved && encodedMappings(running) === encodedMappings(saved)) ? saved : running;
    if (!map || decodedMappings(map).every((line) => line.length === 0)) return undefined;
    const ownSourceAt = sourcesOf(map, compiled, settings);
    if (!saved || map === saved) return lookupIn(map, ownSourceAt);
    // Node has dropped the sources' text, and each `..` in a bundler's name for them.
    const savedSourceAt = sourcesOf(saved, compiled, settings);
    const indexes = new Map(saved.resolvedSources.map((url, index) => [fileAt(url) ?? url, index]));
    return lookupIn(map, (index) => {
      const savedIndex = indexes.get(fileAt(map.resolvedSources[index]) ?? map.resolvedSources[index]);
      return savedIndex === undefined ? ownSourceAt(index) : savedSourceAt(savedIndex);
    });
  });
}
