// The plugins for Rollup and Rolldown.
import fs from "node:fs";
import { createRequire } from "node:module";
import type { Rolldown } from "vite";
import type { PluginOptions } from "../core/plugin-options.ts";
import { resolveSettings } from "../core/settings.ts";
import { timeSource } from "./source.ts";
import { transformHook } from "./transform-hook.ts";

const RUNTIME = "ts-timed/runtime";

export function rolldownPlugin(options: PluginOptions | undefined): Rolldown.Plugin {
  let settings = resolveSettings(options);
  if (!settings.enabled) return { name: "ts-timed" };
  return {
    name: "ts-timed",
    buildStart({ cwd }) {
      settings = resolveSettings(options, cwd);
    },
    transform: transformHook(() => settings) as Rolldown.Plugin["transform"],
  };
}

export function rollupPlugin(options: PluginOptions | undefined): Rolldown.Plugin {
  const settings = resolveSettings(options);
  if (!settings.enabled) return { name: "ts-timed" };
  let compilesFromDisk = false;
  return {
    name: "ts-timed",
    buildStart({ plugins }) {
      compilesFromDisk = plugins.some((plugin) => (plugin as Rolldown.Plugin).name === "typescript");
    },
    // Rollup by itself finds no package, and would leave out an import that the user never wrote.
    resolveId: {
      order: "post",
      handler(id) {
        if (id !== RUNTIME) return null;
        const commonJs = createRequire(import.meta.url).resolve(RUNTIME);
        return { id: commonJs.replace(/\.cjs$/, ".js"), moduleSideEffects: false };
      },
    },
    // @rollup/plugin-typescript hands over compiled code, whose tags may be gone and whose lines have moved.
    load: {
      order: "pre",
      async handler(id) {
        if (!compilesFromDisk || !/\.[cm]?tsx?$/.test(id) || !fs.existsSync(id)) return null;
        if (!(await timeSource(fs.readFileSync(id, "utf8"), id, settings))) return null;
        return this.error(
          `@rollup/plugin-typescript reads ${id} before any plugin can time it. In place of ts-timed/rollup, import ` +
            'timed from "ts-timed/transformer", and write typescript({ transformers: (program) => ({ before: [timed(program)] }) })',
        );
      },
    },
    transform: transformHook(() => settings) as Rolldown.Plugin["transform"],
  };
}
