// `ts-timed/babel`. Its types name nothing of Babel's, so that they hold for Babel 7 and 8, with or without @types.
import type { ConfigAPI } from "@babel/core";
import { cacheKey } from "../core/cache-key.ts";
import type { PluginOptions } from "../core/plugin-options.ts";
import { createPlugin } from "./plugin.ts";

/**
 * Caches are keyed on the JSON of Babel's options. In babel-jest those hold the plugin's function, and in
 * `@babel/register` its visitor's.
 * babel-loader asks a plugin nothing, so its `cacheIdentifier` has to hold `TIMED_BUILD` and this package's version.
 */
function showCacheKey(fn: unknown): void {
  Object.defineProperty(fn, "toJSON", { value: () => cacheKey() });
}

export default function timed(api: object, options?: PluginOptions): { name?: string; visitor: object } {
  const plugin = createPlugin(api as ConfigAPI, options);
  showCacheKey(plugin.visitor.Program);
  return plugin;
}

showCacheKey(timed);
