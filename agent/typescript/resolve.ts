// TypeScript source names the JavaScript that it will become, as in `import "./db.js"`, or gives no extension.

import path from "node:path";
import { isFile } from "../../transformer/hosts/find.ts";

const SOURCES_OF: Record<string, string[]> = {
  ".js": [".ts", ".tsx", ".jsx"],
  ".jsx": [".tsx"],
  ".mjs": [".mts"],
  ".cjs": [".cts"],
};
const IN_DEPENDENCY = /[\\/]node_modules[\\/]/;
const ENDINGS = [".ts", ".tsx", ".js", ".jsx"];
export const SOURCE_EXTENSIONS: string[] = [".ts", ".tsx", ".mts", ".cts", ".jsx"];

/** Whether the file has to be compiled. */
export function isSource(file: string): boolean {
  return SOURCE_EXTENSIONS.includes(path.extname(file));
}

/** With `allowJs`, the project compiles its JavaScript too. */
export function mayBeCompiled(file: string): boolean {
  return isSource(file) || (/\.[cm]?js$/.test(file) && !IN_DEPENDENCY.test(file));
}

/** The file that an absolute path stands for, if that is another. Source prefers source to output that lies beside it. */
export function sourceFor(target: string, importer: string | undefined): string | undefined {
  const exists = isFile(target);
  const isFromSource = importer !== undefined && isSource(importer);
  if (exists && (!isFromSource || IN_DEPENDENCY.test(target))) return undefined;
  const extension = path.extname(target);
  const renamed = SOURCES_OF[extension]?.map((ending) => target.slice(0, -extension.length) + ending) ?? [];
  const stems = exists ? [] : isFile(`${target}.json`) ? [target] : [target, path.join(target, "index")];
  const completed = stems.flatMap((stem) => ENDINGS.map((ending) => stem + ending));
  // JavaScript that imports JavaScript is left to Node's own rules.
  return [...renamed, ...completed].find((file) => (isFromSource || isSource(file)) && isFile(file));
}
