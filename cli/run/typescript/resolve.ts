// TypeScript source names the JavaScript that it will become, as in `import "./db.js"`, or gives no extension.

import path from "node:path";
import { isFile } from "../../find.ts";
import { readStored, storeFor } from "./store.ts";

const SOURCES_OF: Record<string, string[]> = {
  ".js": [".ts", ".tsx", ".jsx"],
  ".jsx": [".tsx"],
  ".mjs": [".mts"],
  ".cjs": [".cts"],
};
const ENDINGS = [".ts", ".tsx", ".js", ".jsx"];
export const SOURCE_EXTENSIONS: string[] = [".ts", ".tsx", ".mts", ".cts", ".jsx"];

/** Whether the file has to be compiled. */
export function isSource(file: string): boolean {
  return SOURCE_EXTENSIONS.includes(path.extname(file));
}

/** With `allowJs`, the project compiles its JavaScript too. */
export function mayBeCompiled(file: string): boolean {
  return isSource(file) || (/\.[cm]?js$/.test(file) && !file.includes("node_modules"));
}

/** The file that an absolute path stands for, if that is another. Source prefers source to output that lies beside it. */
export function sourceFor(target: string, importer: string | undefined): string | undefined {
  const exists = isFile(target);
  const isFromSource = importer !== undefined && isSource(importer);
  if (exists && (!isFromSource || target.includes("node_modules"))) return undefined;
  const extension = path.extname(target);
  const renamed = SOURCES_OF[extension]?.map((ending) => target.slice(0, -extension.length) + ending) ?? [];
  const stems = exists ? [] : [target, path.join(target, "index")];
  const completed = stems.flatMap((stem) => ENDINGS.map((ending) => stem + ending));
  // JavaScript that imports JavaScript is left to Node's own rules.
  return [...renamed, ...completed].find((file) => (isFromSource || isSource(file)) && isFile(file));
}

const aliasesByFile = new Map<string, Record<string, string> | undefined>();

/** The source that the compiler found for a name that is no path. */
export function aliasFor(specifier: string, importer: string | undefined): string | undefined {
  if (importer === undefined || !mayBeCompiled(importer)) return undefined;
  if (!aliasesByFile.has(importer)) aliasesByFile.set(importer, readStored(storeFor(false), importer)?.aliases);
  const aliases = aliasesByFile.get(importer) ?? {};
  return Object.hasOwn(aliases, specifier) ? aliases[specifier] : undefined;
}
