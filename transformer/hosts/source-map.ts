// A compiled file names a source map of its own. Timing moves its columns, so ours has to lead on through that one.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import remapping from "@jridgewell/remapping";
import type { TransformResult } from "../text/result.ts";

type SourceMap = TransformResult["map"];

const MAP_COMMENT = /\/[/*][#@] sourceMappingURL=([^\s*]+)[^\n"'`]*$/gm;

function readDataUrl(link: string): string {
  const comma = link.indexOf(",");
  const data = link.slice(comma + 1);
  return link.slice(0, comma).endsWith(";base64") ? Buffer.from(data, "base64").toString() : decodeURIComponent(data);
}

/** Gives `map` itself if the file names no map that can be read. Sources on disk are absolute paths. */
export function throughOwnMap(map: SourceMap, file: string): SourceMap {
  const link = [...map.sourcesContent[0].matchAll(MAP_COMMENT)].at(-1)?.[1];
  if (!link) return map;
  try {
    const isInline = link.startsWith("data:");
    const url = new URL(isInline ? "" : link, pathToFileURL(file));
    const json = isInline ? readDataUrl(link) : fs.readFileSync(url, "utf8");
    const chained = remapping({ ...map, sources: [url.href] }, (_, { depth }) => (depth === 1 ? json : null));
    const sources = chained.sources.map((source) => (source?.startsWith("file:") ? fileURLToPath(source) : source));
    return { ...chained, sources } as SourceMap;
  } catch {
    return map; // The hosts pass over a broken map too.
  }
}

/** The last line of code that carries its own source map. */
export function inlineMapComment(map: SourceMap, nameSource: (file: string) => string): string {
  const sources = map.sources.map((source) => (path.isAbsolute(source) ? nameSource(source) : source));
  const json = JSON.stringify({ ...map, sources });
  return `//# sourceMappingURL=data:application/json;base64,${Buffer.from(json).toString("base64")}\n`;
}
