// What webpack and Rspack know of one module. Turbopack tells none of it.
import path from "node:path";
import type { ModuleKind } from "../core/module-kind.ts";
import { relativePath } from "../core/real-path.ts";
import { RUNTIME } from "../core/runtime-name.ts";
import { resolveSettings, type Settings } from "../core/settings.ts";
import { RUNTIME_LINK, seesOwnPackage } from "./own-package.ts";

/** Starts the `ident` of the loader that the plugin adds. */
export const PLUGIN_IDENT = "ts-timed-";

/** Whether a loader's path is in one of the packages whose names, less `-loader`, are given. */
export function isLoader(loaderPath: string | undefined, names: string): boolean {
  return new RegExp(String.raw`(?:^|[\\/:])(?:${names})-loader(?:$|[\\/?])`).test(loaderPath ?? "");
}

export function isCode(type: string | undefined, loaderPaths: (string | undefined)[]): boolean {
  const isText = loaderPaths.some((each) => isLoader(each, "raw|text|string|file|url|arraybuffer|binary"));
  return !isText && (type === undefined || type.startsWith("javascript"));
}

/** A file of any name is a script if it goes to nothing but compilers, or straight to the bundler's parser. */
export function isCompiledAsIs(loaderPaths: (string | undefined)[]): boolean {
  return loaderPaths.every((each) => isLoader(each, "babel|swc|esbuild|source-map"));
}

export function moduleKindIn(type: string | undefined): ModuleKind | undefined {
  return type === "javascript/esm" ? "module" : type === "javascript/dynamic" ? "commonjs" : undefined;
}

/** A loader has no say in how an import is resolved, so a file that cannot see this package is given a path to it. */
function runtimeSpecifier(fileName: string): string {
  const folder = path.dirname(path.resolve(fileName));
  if (seesOwnPackage(folder)) return RUNTIME;
  const relative = relativePath(folder, RUNTIME_LINK);
  return path.isAbsolute(relative) || relative.startsWith("../") ? relative : `./${relative}`;
}

export function webpackSettings(options: unknown, context: string): Settings {
  return { ...resolveSettings(options, context), runtimeSpecifier };
}
