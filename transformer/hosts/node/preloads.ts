import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { ownFile } from "../own-package.ts";
import { isInScope } from "./time-file.ts";

const WORD = /(?:[^\s"]|"(?:\\.|[^"])*")+/g;

/** What Node was told to load before the program, in the order in which it does. */
function preloads(): string[] {
  const fromEnvironment = (process.env.NODE_OPTIONS?.match(WORD) ?? []).map((word) => word.replaceAll('"', ""));
  const words = [...fromEnvironment, ...process.execArgv].flatMap((word) => word.split(/(?<=^--\w+)=/));
  const valuesOf = (...flags: string[]): string[] => words.filter((_, index) => flags.includes(words[index - 1]));
  return [...valuesOf("--require", "-r"), ...valuesOf("--import")];
}

function fileOf(specifier: string): string | undefined {
  try {
    if (specifier.startsWith("file:")) return fileURLToPath(specifier);
    return createRequire(path.resolve("package.json")).resolve(specifier);
  } catch {
    return undefined;
  }
}

/** Whether nothing but dependencies was preloaded before this package. It is false in doubt. */
export function isLoadedFirst(): boolean {
  for (const file of preloads().map(fileOf)) {
    if (file?.startsWith(ownFile(path.sep))) return true;
    if (!file || !/[\\/]node_modules[\\/]/.test(file) || isInScope(file)) return false;
  }
  return false;
}
