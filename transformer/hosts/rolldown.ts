// `ts-timed/rolldown`. Its types name nothing of Rolldown's, so that they hold whichever version is installed.
import type { Rolldown } from "vite";
import type { PluginOptions } from "../core/plugin-options.ts";
import { RUNTIME } from "../core/runtime-name.ts";
import { resolveSettings } from "../core/settings.ts";
import { OWN_RUNTIME, ownFile } from "./own-package.ts";
import { warnOfPluginTypeScript } from "./plugin-typescript.ts";
import { filesOfBuild, transformHooks } from "./rollup-hooks.ts";

export default function timed(options?: PluginOptions): { name: string } {
  let settings = resolveSettings(options);
  if (!settings.enabled) return { name: "ts-timed" };
  const plugin: Rolldown.Plugin = {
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
        const resolveFrom = (file: string) => this.resolve(id, file, { ...options, skipSelf: true });
        // A dependency that was timed in its own build keeps the runtime of the release that built it.
        const itsOwn = importer && !settings.includes(importer) && (await resolveFrom(importer));
        // Rollup by itself finds no package, and would leave an import in the bundle that the user never wrote.
        return itsOwn || (await resolveFrom(OWN_RUNTIME)) || { id: ownFile("runtime.js"), moduleSideEffects: false };
      },
    },
    buildEnd(error) {
      if (!error) for (const warning of settings.includeWarnings(filesOfBuild(this))) this.warn(warning);
    },
  };
  return plugin;
}
