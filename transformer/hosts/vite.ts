import type { Plugin } from "vite";
import type { VitestPluginContext } from "vitest/node";
import type { PluginOptions } from "../core/plugin-options.ts";
import { resolveSettings } from "../core/settings.ts";
import { warnOfPluginTypeScript } from "./plugin-typescript.ts";
import { transformHook } from "./transform-hook.ts";
import { SETUP_CODE, SETUP_ID } from "./vitest-setup.ts";

export function vitePlugin(
  options: PluginOptions | undefined,
): Plugin & { configureVitest?(context: VitestPluginContext): Promise<void> } {
  let settings = resolveSettings(options);
  if (!settings.enabled) return { name: "ts-timed" };
  const timing: Plugin = { name: "ts-timed", enforce: "pre", transform: transformHook(() => settings) };
  const setupOnly = { id: new RegExp(`${SETUP_ID}$`) };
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
    buildStart: warnOfPluginTypeScript,
    async configureVitest(context) {
      context.experimental_defineCacheKeyGenerator?.(() => `ts-timed ${JSON.stringify(options)}`);
      (await import("./vitest.ts")).collectTimings(context);
    },
    // Vite before 6.3 knows no filters, so the handlers look again.
    resolveId: { filter: setupOnly, handler: (id) => (id.endsWith(SETUP_ID) ? SETUP_ID : null) },
    load: { filter: setupOnly, handler: (id) => (id.endsWith(SETUP_ID) ? SETUP_CODE : null) },
  };
}
