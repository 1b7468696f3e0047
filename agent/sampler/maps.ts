// The source maps that Node holds for the project's scripts.
import fs from "node:fs";
import { findSourceMap } from "node:module";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { orUndefined } from "../../transformer/core/or-undefined.ts";
import type { Batch } from "../facts.ts";

const ROOT = process.env.TIMED_ROOT ?? "";
/** Node takes seconds to read the map of a larger file. */
const MOST_MAPPED_BYTES = 2_000_000;

export function mapOf(url: string): Batch["maps"][number][1] | undefined {
  return orUndefined(() => {
    if (url === "" || /^node:/.test(url)) return undefined;
    const file = /^file:/.test(url) ? fileURLToPath(url) : url;
    if (path.relative(ROOT, file).split(path.sep).includes("node_modules")) return undefined;
    if (fs.statSync(file).size > MOST_MAPPED_BYTES) return undefined;
    const payload = (findSourceMap(url) ?? findSourceMap(pathToFileURL(file).href))?.payload;
    return payload && { sources: payload.sources, mappings: payload.mappings };
  });
}
