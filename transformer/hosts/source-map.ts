// A compiled file names a source map of its own. Timing moves its columns, so ours has to lead on through that one.

import fs from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import remapping from "@jridgewell/remapping";
import {
  AnyMap,
  decodedMappings,
  GREATEST_LOWER_BOUND,
  LEAST_UPPER_BOUND,
  originalPositionFor,
} from "@jridgewell/trace-mapping";
import convert from "convert-source-map";
import { orUndefined } from "../core/or-undefined.ts";
import type { OwnMap } from "../core/origins.ts";
import { maskFile } from "../text/mask-file.ts";
import type { TransformResult } from "../text/result.ts";
import { readSource } from "./read-source.ts";
import { sourceName } from "./source-name.ts";

type SourceMap = TransformResult["map"];

const NOT_A_PATH = /^(?:data|[a-z]):/i;

/** Only the last such comment counts, as for V8. An earlier one may lie in a string, or be an earlier compiler's. */
export function mapCommentIn(code: string): string {
  return code.match(convert.mapFileCommentRegex)?.at(-1) ?? "";
}

/** Hands `use` the map that a file's text holds or names. Gives nothing for a broken map, which hosts pass over too. */
function withOwnMap<T>(file: string, text: string, use: (json: string, url: string) => T): T | undefined {
  const comment = mapCommentIn(text);
  let url = pathToFileURL(file);
  const readLinked = (link: string): string => {
    url = new URL(link, url);
    return readSource(fileURLToPath(url));
  };
  return orUndefined(() => {
    const map = convert.fromSource(comment) ?? convert.fromMapFileSource(comment, readLinked);
    return map ? use(map.toJSON(), url.href) : undefined;
  });
}

/** Gives `map` itself if the file names no map that can be read. Sources on disk are absolute paths. */
export function throughOwnMap(map: SourceMap, file: string): SourceMap {
  const whole = withOwnMap(file, map.sourcesContent[0], (json, url) => {
    const chained = remapping({ ...map, sources: [url] }, (_, { depth }) => (depth === 1 ? json : null));
    const sources = chained.sources.map((source) => (source?.startsWith("file:") ? fileURLToPath(source) : source));
    return { ...chained, sources } as SourceMap;
  });
  return whole ?? map;
}

/** A source that has been saved since it was compiled may have other lines than the map says. */
function readUnlessNewer(url: string, compiled: string): string | undefined {
  return orUndefined(() => {
    const source = fileURLToPath(url);
    const stats = fs.statSync(source);
    return stats.isFile() && stats.mtimeMs <= fs.statSync(compiled).mtimeMs ? readSource(source) : undefined;
  });
}

/** Gives nothing if the file names no map that can be read. */
export function ownMapOf(file: string, text: string, recordedName: (file: string) => string): OwnMap | undefined {
  return withOwnMap(file, text, (json, mapUrl): OwnMap => {
    const map = new AnyMap(json, mapUrl);
    // Resolving takes a `data:` URL, or a path from Windows, for a relative path.
    const urls = map.sources.map((source, index) =>
      source && NOT_A_PATH.test(source) ? source : map.resolvedSources[index],
    );
    const names = new Map(map.resolvedSources.map((url, index) => [url, sourceName(urls[index], file, recordedName)]));
    decodedMappings(map); // So that damaged mappings fail here.
    return {
      find(line, column) {
        const [before, after] = [GREATEST_LOWER_BOUND, LEAST_UPPER_BOUND].map((bias) =>
          originalPositionFor(map, { line, column: column - 1, bias: bias as 1 | -1 }),
        );
        const found = before.source === null ? after : before;
        const name = found.source === null ? undefined : names.get(found.source);
        return name !== undefined && Number(found.line) > 0 ? { file: name, line: Number(found.line) } : undefined;
      },
      maskedTextOf(name) {
        const index = map.resolvedSources.findIndex((source) => names.get(source) === name);
        const content = map.sourcesContent?.[index];
        const source = typeof content === "string" ? content : readUnlessNewer(map.resolvedSources[index], file);
        return source && maskFile(source, name);
      },
    };
  });
}

/** The last line of code that carries its own source map. */
export function inlineMapComment(map: SourceMap, nameSource: (file: string) => string): string {
  const sources = map.sources.map((source) => (path.isAbsolute(source) ? nameSource(source) : source));
  return `${convert.fromObject({ ...map, sources }).toComment()}\n`;
}
