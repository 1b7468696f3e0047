// Which files are TypeScript sources, and which of them a path stands for.

import path from "node:path";
import { isFile } from "../../transformer/hosts/find.ts";

const SOURCES_OF: Record<string, string[]> = {
  ".js": [".ts", ".tsx", ".jsx"],
  ".jsx": [".tsx"],
  ".mjs": [".mts"],
  ".cjs": [".cts"],
};
export const IN_DEPENDENCY: RegExp = /[\\/]node_modules[\\/]/;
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
export function completed(target: string, importer: string | undefined): string | undefined {
  const exists = isFile(target);
  const isFromSource = importer !== undefined && isSource(importer);
  if (exists && (!isFromSource || IN_DEPENDENCY.test(target))) return undefined;
  const [extension, isFolder] = [path.extname(target), target.endsWith(path.sep)];
  const renamed =
    SOURCES_OF[isFolder ? "" : extension]?.map((ending) => target.slice(0, -extension.length) + ending) ?? [];
  const stems = [
    !exists && !isFolder && target,
    !exists && (isFolder || !isFile(`${target}.json`)) && path.join(target, "index"),
  ];
  const files = stems.flatMap((stem) => (stem ? ENDINGS.map((ending) => stem + ending) : []));
  // JavaScript that imports JavaScript is left to Node's own rules.
  return [...renamed, ...files].find((file) => (isFromSource || isSource(file)) && isFile(file));
}
