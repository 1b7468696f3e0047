// ts-loader type-checks whatever text it is given, and timed text would fail. So it gets the untouched text, and the
// TypeScript transformer with it.

import { createRequire } from "node:module";
import path from "node:path";
import type TS from "typescript";
import { orUndefined } from "../core/or-undefined.ts";
import type { Settings } from "../core/settings.ts";
import { createTransformer } from "../typescript/transformer.ts";
import { isLoader } from "./webpack-module.ts";

type GetTransformers = (...args: unknown[]) => TS.CustomTransformers | undefined;

export interface TsLoaderOptions {
  compiler?: string;
  transpileOnly?: boolean;
  happyPackMode?: boolean;
  getCustomTransformers?: string | (GetTransformers & { timed?: true });
}

/** A rule, or one of its loaders. */
type Entry = { loader?: string; options?: TsLoaderOptions; use?: unknown; oneOf?: unknown; rules?: unknown };

export function checksTypes(loader: string | undefined, options: TsLoaderOptions | undefined): boolean {
  return isLoader(loader, "ts") && !options?.transpileOnly && !options?.happyPackMode;
}

export function hasTransformer(options: TsLoaderOptions | undefined): boolean {
  return typeof options?.getCustomTransformers === "function" && options.getCustomTransformers.timed === true;
}

/** ts-loader 10 takes no transformers. If the loader cannot be found, the bundler will say so. */
function findTsLoader9(loader: string, context: string): NodeJS.Require | undefined {
  return orUndefined(() => {
    const require = createRequire(createRequire(path.join(context, "package.json")).resolve(loader));
    return require("ts-loader/package.json").version.startsWith("9.") ? require : undefined;
  });
}

function withTransformer(options: TsLoaderOptions, require: NodeJS.Require, settings: Settings): TsLoaderOptions {
  const own = options.getCustomTransformers;
  const getTransformers: GetTransformers = (...args) => {
    const others: TS.CustomTransformers | undefined = (typeof own === "string" ? require(own) : own)?.(...args);
    const timed = createTransformer(require(options.compiler ?? "typescript"), settings);
    return { ...others, before: [timed, ...(others?.before ?? [])] };
  };
  // ts-loader shares one compiler among rules whose options read the same as text.
  const marks = { timed: true as const, toString: () => `timed ${own}` };
  return { ...options, getCustomTransformers: Object.assign(getTransformers, marks) };
}

/** Copies just the rules that it changes, since several configurations often share them. */
export function addTransformer(given: unknown, context: string, settings: Settings): unknown {
  if (Array.isArray(given)) {
    const entries = given.map((each) => addTransformer(each, context, settings));
    return entries.every((each, index) => each === given[index]) ? given : entries;
  }
  const entry: Entry = typeof given === "string" ? { loader: given } : (given ?? {});
  const changes: Entry = {};
  for (const key of ["use", "oneOf", "rules"] as const) {
    const inner = entry[key] && addTransformer(entry[key], context, settings);
    if (inner !== entry[key]) changes[key] = inner;
  }
  const { loader = "", options = {} } = entry;
  const require = typeof options === "object" && checksTypes(loader, options) && findTsLoader9(loader, context);
  if (require) changes.options = withTransformer(options, require, settings);
  return Object.keys(changes).length > 0 ? { ...entry, ...changes } : given;
}
