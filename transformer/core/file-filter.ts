// Which files `include` and `exclude` let through.
import path from "node:path";
import { compileGlob, type Glob } from "./glob.ts";
import type { PluginOptions } from "./plugin-options.ts";
import { realPath } from "./real-path.ts";

export interface FileFilter {
  /** `name` is the file's path from the root, with `/`. */
  passes(file: string, name: string): boolean;
  /** The entries of `include`, other than the negated ones. */
  wanted: Glob[];
}

function compileList(given: string | string[], root: string): Record<"plain" | "negated", Glob[]> {
  const texts = [given].flat();
  return {
    plain: texts.filter((text) => !text.startsWith("!")).map((text) => compileGlob(text, root)),
    negated: texts.filter((text) => text.startsWith("!")).map((text) => compileGlob(text.slice(1), root)),
  };
}

export function createFileFilter({ include, exclude = [] }: PluginOptions, root: string): FileFilter {
  const wanted = compileList(include ?? [], root);
  const unwanted = compileList(exclude, root);
  const dependencies = wanted.plain.filter(({ text }) => text.includes("node_modules"));
  const hasGlobs = include !== undefined || exclude.length > 0;

  function passes(file: string, name: string): boolean {
    if (/(^|\/)node_modules\/ts-timed\/|\.d\.[cm]?ts$/.test(name)) return false;
    const isDependency = /(^|\/)node_modules\//.test(name);
    if (isDependency && dependencies.length === 0) return false;
    if (!hasGlobs) return true;
    const paths = [...new Set([path.resolve(file), realPath(file)])];
    const matchesAny = (globs: Glob[]): boolean => globs.some(({ matches }) => paths.some(matches));
    // A list of nothing but negated entries starts from every file.
    const isUnwanted = unwanted.plain.length > 0 ? matchesAny(unwanted.plain) : unwanted.negated.length > 0;
    if ((isUnwanted && !matchesAny(unwanted.negated)) || matchesAny(wanted.negated)) return false;
    if (isDependency) return matchesAny(dependencies);
    if (wanted.plain.length === 0) return include === undefined || wanted.negated.length > 0;
    // Only here do links inside a folder count: one in an excluded folder must not take out what it leads to.
    return matchesAny(wanted.plain) || wanted.plain.some(({ matchesByLink }) => paths.some(matchesByLink));
  }
  return { passes, wanted: wanted.plain };
}
