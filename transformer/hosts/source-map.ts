// Reads the source map that a compiled file names, as ECMA-426 says. Timing moves the file's columns, so our own map has to
// lead on through that one.

import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import remapping from "@jridgewell/remapping";
import { AnyMap, encodedMap, type TraceMap } from "@jridgewell/trace-mapping";
import convert from "convert-source-map";
import { orUndefined } from "../core/or-undefined.ts";
import type { TransformResult } from "../text/result.ts";
import { fileAt } from "./map-source.ts";
import { readSource } from "./read-source.ts";

type SourceMap = TransformResult["map"];

/** A server may put this line before a map, so that the map cannot be run as a script. */
const GUARD_LINE = /^\)\]\}'.*/;

/** Only the last such comment counts, as for V8. An earlier one may lie in a string, or be an earlier compiler's. */
export function mapCommentIn(code: string): string {
  return code.match(convert.mapFileCommentRegex)?.at(-1) ?? "";
}

/** A `sourceRoot` gets a slash only where it has none. The library would always add one, and make a host of `/app.ts`. */
function withRootInSources(_: string, value: { sourceRoot?: string; sources?: (string | null)[] } | null): unknown {
  if (!value?.sourceRoot || !value.sources) return value;
  const prefix = value.sourceRoot.endsWith("/") ? value.sourceRoot : `${value.sourceRoot}/`;
  return { ...value, sourceRoot: undefined, sources: value.sources.map((source) => source && prefix + source) };
}

/** The map that a file's text holds or names. Gives nothing for a broken one, which hosts pass over too. */
export function savedMapOf(file: string, text: string): TraceMap | undefined {
  const comment = mapCommentIn(text);
  let url = pathToFileURL(file);
  const readLinked = (link: string): string => {
    url = new URL(link, url);
    return readSource(fileAt(url.href) ?? fileURLToPath(url)).replace(GUARD_LINE, "");
  };
  return orUndefined(() => {
    const map = convert.fromSource(comment) ?? convert.fromMapFileSource(comment, readLinked);
    return map ? new AnyMap(JSON.parse(map.toJSON(), withRootInSources), url.href) : undefined;
  });
}

/** Gives `map` itself if the file names no map that can be read. Sources on disk are absolute paths. */
export function throughOwnMap(map: SourceMap, file: string): SourceMap {
  const saved = savedMapOf(file, map.sourcesContent[0]);
  const chain = (own: TraceMap): SourceMap => {
    const chained = remapping([map, { ...encodedMap(own), sources: own.resolvedSources }], () => null);
    return { ...chained, sources: chained.sources.map((source) => (source && fileAt(source)) ?? source) } as SourceMap;
  };
  return (saved && orUndefined(() => chain(saved))) ?? map;
}

/** The last line of code that carries its own source map. */
export function inlineMapComment(map: SourceMap, nameSource: (file: string) => string): string {
  const sources = map.sources.map((source) => (path.isAbsolute(source) ? nameSource(source) : source));
  return `${convert.fromObject({ ...map, sources }).toComment()}\n`;
}
