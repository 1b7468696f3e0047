// The source maps that Node holds. They are the only ones for code that was compiled or instrumented in the process.
import fs from "node:fs";
import { findSourceMap } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { orUndefined } from "../../transformer/core/or-undefined.ts";
import { scriptName } from "../../transformer/hosts/script-name.ts";
import type { HeldMap } from "../facts.ts";

const ROOT = process.env.TIMED_ROOT ?? "";
/** Node takes seconds to decode the map of a larger file. */
const MOST_MAPPED_BYTES = 2_000_000;

/**
 * The command reads the map of a dependency or a large file from disk. That map does not fit the files in `instrumented`,
 * whose columns we have moved.
 */
export function mapOf(url: string, instrumented: Set<string>): HeldMap | undefined {
  return orUndefined(() => {
    const file = scriptName(url);
    if (!path.isAbsolute(file)) return undefined;
    const isDependency = path.relative(ROOT, file).split(path.sep).includes("node_modules");
    if (!instrumented.has(file) && (isDependency || fs.statSync(file).size > MOST_MAPPED_BYTES)) return undefined;
    const payload = (findSourceMap(url) ?? findSourceMap(pathToFileURL(file).href))?.payload;
    return payload?.mappings
      ? { sources: payload.sources, names: payload.names, mappings: payload.mappings }
      : undefined;
  });
}
