// The plugins for Rollup and Rolldown.
import type { Rolldown } from "vite";
import { cacheKey } from "../core/cache-key.ts";
import type { PluginOptions } from "../core/plugin-options.ts";
import { RUNTIME, resolveSettings } from "../core/settings.ts";
import { ownFile } from "./own-package.ts";
import { warnOfPluginTypeScript } from "./plugin-typescript.ts";
import { filesOfBuild, resolveOwn, transformHooks } from "./rollup-hooks.ts";

export function rolldownPlugin(options: PluginOptions | undefined): Rolldown.Plugin {
  let settings = resolveSettings(options);
  if (!settings.enabled) return { name: "ts-timed" };
  return {
    name: "ts-timed",
    ...(transformHooks({ settings: () => settings }) as Pick<Rolldown.Plugin, "options" | "transform">),
    buildStart(input) {
      settings = resolveSettings(options, input.cwd);
      warnOfPluginTypeScript.call(this, input);
    },
    resolveId: {
      order: "pre",
      filter: { id: new RegExp(`^${RUNTIME}$`) },
      // Rollup before 4.38 knows no filters, so the handler looks again.
      async handler(id, importer, options) {
        if (id !== RUNTIME) return null;
        // A dependency that was timed in its own build may need a later runtime, and has it.
        const isForeign = importer && !settings.includes(importer);
        const itsOwn = isForeign && (await this.resolve(id, importer, { ...options, skipSelf: true }));
        // Rollup by itself finds no package, and would leave an import in the bundle that the user never wrote.
        return (
          itsOwn || (await resolveOwn(this, id, options)) || { id: ownFile("runtime.js"), moduleSideEffects: false }
        );
      },
    },
    buildEnd(error) {
      if (!error) for (const warning of settings.includeWarnings(filesOfBuild(this))) this.warn(warning);
    },
  };
}

/** Rollup's `cache` option keeps a file's output for as long as its text is the same, whatever the plugins' options. */
export function rollupPlugin(options: PluginOptions | undefined): Rolldown.Plugin {
  const key = cacheKey(options);
  return {
    ...rolldownPlugin(options),
    moduleParsed({ meta }) {
      meta["ts-timed"] = key;
    },
    shouldTransformCachedModule: ({ meta }: Rolldown.ModuleInfo) => meta["ts-timed"] !== key || null,
  } as Rolldown.Plugin;
}
