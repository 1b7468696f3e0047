// `ts-timed/loader`, for webpack, Rspack and Turbopack. It takes the plugin options, and runs before any other loader.
import remapping, { type SourceMapInput } from "@jridgewell/remapping";
import { cacheKey } from "../core/cache-key.ts";
import { UNTIMED } from "../core/errors.ts";
import type { Settings } from "../core/settings.ts";
import { mayHoldTag } from "../core/tags.ts";
import { languageOf } from "../text/language.ts";
import type { TransformResult } from "../text/result.ts";
import { type CacheContext, guardCache } from "./loader-cache.ts";
import { timeSource } from "./source.ts";
import { inlineMapComment, throughOwnMap } from "./source-map.ts";
import { checksTypes, hasTransformer, type TsLoaderOptions } from "./ts-loader.ts";
import { isCode, isCompiledAsIs, isLoader, moduleKindIn, PLUGIN_IDENT, webpackSettings } from "./webpack-module.ts";

/** As much of webpack's `LoaderContext` as is used here. */
interface LoaderContext extends CacheContext {
  resourcePath: string;
  rootContext: string;
  /** They run from last to first. */
  loaders?: { path?: string; ident?: string; options?: TsLoaderOptions }[];
  loaderIndex: number;
  _module?: CacheContext["_module"] & { type?: string };
  getOptions(): unknown;
  emitWarning(warning: Error): void;
  async(): (error: unknown, code?: string, map?: unknown, meta?: unknown) => void;
}

type Output = [code: string, map: unknown, meta?: unknown];

const settingsByKey = new Map<string, Settings>();

/** Checking the options and compiling their globs for each file would cost more than the search for a tag. */
function settingsOf(context: LoaderContext, key: string, isPlugin: boolean): Settings {
  let settings = settingsByKey.get(key);
  if (!settings) {
    settings = webpackSettings(context.getOptions(), context.rootContext);
    settingsByKey.set(key, settings);
    if (!isPlugin) for (const warning of settings.includeWarnings()) warn(context, `ts-timed: ${warning}`);
  }
  return settings;
}

function warn(context: LoaderContext, message: string): void {
  context.emitWarning(Object.assign(new Error(message), { stack: "" }));
}

/** Follows the file's own source map where the build would have without us. */
function withOwnMap(context: LoaderContext, { code, map }: TransformResult, later: (string | undefined)[]): Output {
  const follow = (): TransformResult["map"] => throughOwnMap(map, context.resourcePath);
  // That loader replaces the map that it is given with the one that the last comment names.
  if (later.some((each) => isLoader(each, "source-map"))) return [code + inlineMapComment(follow(), String), map];
  const isTurbopack = !context._compiler;
  return [code, isTurbopack || later.some((each) => isLoader(each, "babel|swc")) ? follow() : map];
}

function load(context: LoaderContext, text: string, earlierMap: unknown): Output | undefined {
  const { resourcePath, loaders = [], loaderIndex, _module } = context;
  const key = cacheKey([context.getOptions(), context.rootContext]);
  const isPlugin = loaders[loaderIndex]?.ident?.startsWith(PLUGIN_IDENT) === true;
  const settings = settingsOf(context, key, isPlugin);
  if (!isPlugin) guardCache(context, key, settings.auto !== undefined || mayHoldTag(text));

  const later = loaders.slice(0, loaderIndex).map(({ path }) => path);
  if (!isCode(_module?.type, later) || loaders.some(({ options }) => hasTransformer(options))) return undefined;
  const result = timeSource(text, resourcePath, settings, {
    known: moduleKindIn(_module?.type),
    language: _module?.type && isCompiledAsIs(later) ? languageOf(resourcePath) : undefined,
    onUnreadable: ({ message }) => warn(context, message + UNTIMED),
  });
  if (!result) return undefined;
  if (loaders.some(({ path, options }) => checksTypes(path, options))) {
    const advice = "Set its `transpileOnly: true`, and check types with tsc";
    warn(context, `ts-loader may report type errors in the code that ts-timed adds. ${advice}`);
  }
  if (!earlierMap) return withOwnMap(context, result, later);
  return [result.code, { ...remapping([result.map, earlierMap as SourceMapInput], () => null) }];
}

export default function timed(this: object, source: string, map?: unknown, meta?: unknown): void {
  const context = this as LoaderContext;
  const output: Output = load(context, source, map) ?? [source, map, meta];
  context.async()(null, ...output);
}
