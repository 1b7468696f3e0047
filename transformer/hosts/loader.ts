// The loader for webpack, Rspack and Turbopack.
import remapping, { type SourceMapInput } from "@jridgewell/remapping";
import { resolveSettings } from "../core/settings.ts";
import { timeSource } from "./source.ts";

/** As much of webpack's `LoaderContext` as is used here. */
export interface LoaderContext {
  resourcePath: string;
  rootContext: string;
  getOptions(): unknown;
  async(): (error: unknown, code?: string, map?: unknown, meta?: unknown) => void;
}

async function load(context: LoaderContext, text: string, earlierMap: unknown): Promise<[string, unknown] | undefined> {
  const settings = resolveSettings(context.getOptions(), context.rootContext);
  const result = await timeSource(text, context.resourcePath, settings);
  if (!result) return undefined;
  return [
    result.code,
    earlierMap ? { ...remapping([result.map, earlierMap as SourceMapInput], () => null) } : result.map,
  ];
}

export function runLoader(context: LoaderContext, text: string, map: unknown, meta: unknown): void {
  const done = context.async();
  load(context, text, map).then((timed) => (timed ? done(null, ...timed) : done(null, text, map, meta)), done);
}
