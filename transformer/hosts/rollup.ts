// The plugins for Rollup and Rolldown.
import { createRequire } from "node:module";
import type { Rolldown } from "vite";
import type { PluginOptions } from "../core/plugin-options.ts";
import { resolveSettings } from "../core/settings.ts";
import { warnOfPluginTypeScript } from "./plugin-typescript.ts";
import { transformHook } from "./transform-hook.ts";

const RUNTIME = "ts-timed/runtime";

export function rolldownPlugin(options: PluginOptions | undefined): Rolldown.Plugin {
  let settings = resolveSettings(options);
  if (!settings.enabled) return { name: "ts-timed" };
  return {
    name: "ts-timed",
    buildStart(input) {
      settings = resolveSettings(options, input.cwd);
      warnOfPluginTypeScript.call(this, input);
    },
    transform: transformHook(() => settings) as Rolldown.Plugin["transform"],
  };
}

/** Rollup by itself finds no package, and would leave an import in the bundle that the user never wrote. */
function findRuntime(id: string): Rolldown.ResolveIdResult {
  if (id !== RUNTIME) return null;
  const commonJs = createRequire(import.meta.url).resolve(RUNTIME);
  return { id: commonJs.replace(/\.cjs$/, ".js"), moduleSideEffects: false };
}

export function rollupPlugin(options: PluginOptions | undefined): Rolldown.Plugin {
  const plugin = rolldownPlugin(options);
  return plugin.transform ? { ...plugin, resolveId: { order: "post", handler: findRuntime } } : plugin;
}
