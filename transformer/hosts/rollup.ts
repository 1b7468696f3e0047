// The plugin for Rollup and Rolldown, on which Vite's is built.
import type { Plugin, Rolldown } from "vite";
import { TimedError } from "../core/errors.ts";
import type { PluginOptions } from "../core/plugin-options.ts";
import { resolveSettings, type Settings } from "../core/settings.ts";
import { timeSource } from "./source.ts";

/** Another plugin's own module, or a file that is imported as something other than its code. */
const NOT_SOURCE = /^\0|[?&](?:raw|url|worker|sharedworker)(?:&|$)/;

/** Takes a function, because a bundler tells its root only after it has read the hooks. */
export function transformHook(settings: () => Settings): Plugin["transform"] {
  return {
    order: "pre",
    // With this, the bundler does not call into JavaScript for a file with no tag.
    filter: settings().auto ? undefined : { code: /@timed/i },
    async handler(code, id) {
      if (NOT_SOURCE.test(id)) return null;
      try {
        return await timeSource(code, id.replace(/\?.*/, ""), settings(), { fallback: "module" });
      } catch (error) {
        if (!(error instanceof TimedError)) throw error;
        const [{ line, column }] = error.problems;
        return this.error(error, { line, column: column - 1 });
      }
    },
  };
}

export function rollupPlugin(options: PluginOptions | undefined): Rolldown.Plugin {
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
