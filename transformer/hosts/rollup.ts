// `ts-timed/rollup`. Its types name nothing of Rollup's, so that they hold whichever version is installed.
import type { Rolldown } from "vite";
import { cacheKey } from "../core/cache-key.ts";
import type { PluginOptions } from "../core/plugin-options.ts";
import rolldownPlugin from "./rolldown.ts";

export default function timed(options?: PluginOptions): { name: string } {
  // Rollup's `cache` option keeps a file's output for as long as its text is the same, whatever the plugins' options.
  const key = cacheKey(options);
  return Object.assign(rolldownPlugin(options), {
    moduleParsed({ meta }: Rolldown.ModuleInfo) {
      meta["ts-timed"] = key;
    },
    shouldTransformCachedModule: ({ meta }: Rolldown.ModuleInfo) => meta["ts-timed"] !== key || null,
  });
}
