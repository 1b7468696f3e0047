import type { Plugin } from "vite";
import type { PluginOptions } from "../core/plugin-options.ts";
import { resolveSettings } from "../core/settings.ts";
import { transformHook } from "./rollup.ts";

export function vitePlugin(options: PluginOptions | undefined): Plugin {
  let settings = resolveSettings(options);
  if (!settings.enabled) return { name: "ts-timed" };
  const timing: Plugin = { name: "ts-timed", enforce: "pre", transform: transformHook(() => settings) };
  return {
    ...timing,
    config: () => ({
      // The optimiser scans the source, where the runtime's import is not. Finding it later would reload the page.
      optimizeDeps: { exclude: ["ts-timed"] },
      // A linked package need not have ts-timed among its own dependencies.
      resolve: { dedupe: ["ts-timed"] },
      // Web workers are built with a list of plugins of their own.
      worker: { plugins: () => [timing] },
    }),
    configResolved({ root }) {
      settings = resolveSettings(options, root);
    },
  };
}
