// The loader for webpack, Rspack and Turbopack.
import remapping, { type SourceMapInput } from "@jridgewell/remapping";
import { resolveSettings, type Settings } from "../core/settings.ts";
import { timeSource } from "./source.ts";
import { checksTypes, hasTransformer, type TsLoaderOptions } from "./ts-loader.ts";

/** As much of webpack's `LoaderContext` as is used here. */
export interface LoaderContext {
  resourcePath: string;
  rootContext: string;
  loaders?: { path?: string; options?: TsLoaderOptions }[];
  _module?: { type?: string };
  getOptions(): unknown;
  emitWarning(warning: Error): void;
  async(): (error: unknown, code?: string, map?: unknown, meta?: unknown) => void;
}

const settingsByKey = new Map<string, Settings>();

/** Checking the options and compiling their globs for each file would cost more than the search for a tag. */
function settingsOf(context: LoaderContext): Settings {
  const options = context.getOptions();
  const key = JSON.stringify([options, context.rootContext, process.env.TIMED_BUILD]);
  const settings = settingsByKey.get(key) ?? resolveSettings(options, context.rootContext);
  settingsByKey.set(key, settings);
  return settings;
}

async function load(context: LoaderContext, text: string, earlierMap: unknown): Promise<[string, unknown] | undefined> {
  const { resourcePath, loaders = [] } = context;
  const settings = settingsOf(context);
  const isAsset = context._module?.type?.startsWith("asset");
  if (isAsset || loaders.some(({ options }) => hasTransformer(options))) return undefined;
  const result = await timeSource(text, resourcePath, settings);
  if (!result) return undefined;
  if (loaders.some(({ path, options }) => checksTypes(path, options))) {
    const advice = "Set its `transpileOnly: true`, and check types with tsc";
    context.emitWarning(new Error(`ts-loader may report type errors in the code that ts-timed adds. ${advice}`));
  }
  if (!earlierMap) return [result.code, result.map];
  return [result.code, { ...remapping([result.map, earlierMap as SourceMapInput], () => null) }];
}

export function runLoader(context: LoaderContext, text: string, map: unknown, meta: unknown): void {
  const done = context.async();
  load(context, text, map).then((timed) => (timed ? done(null, ...timed) : done(null, text, map, meta)), done);
}
