import fs from "node:fs/promises";
import path from "node:path";
import { TimedError } from "../core/errors.ts";
import type { PluginOptions } from "../core/plugin-options.ts";
import { resolveSettings, type Settings } from "../core/settings.ts";
import { SCRIPT, timeSource } from "./source.ts";

/** As much of esbuild's `PluginBuild` as is used here. */
interface Build {
  initialOptions: { absWorkingDir?: string; sourcemap?: boolean | string };
  onLoad(options: { filter: RegExp; namespace: string }, load: (args: { path: string }) => Promise<unknown>): void;
}

function setUp(build: Build, settings: Settings): void {
  build.onLoad({ filter: SCRIPT, namespace: "file" }, async ({ path: file }) => {
    if (!settings.includes(file)) return undefined;
    try {
      const result = await timeSource(await fs.readFile(file, "utf8"), file, settings);
      if (!result) return undefined;
      const map = Buffer.from(JSON.stringify({ ...result.map, sources: [path.basename(file)] })).toString("base64");
      return {
        contents: `${result.code}//# sourceMappingURL=data:application/json;base64,${map}\n`,
        loader: "default",
      };
    } catch (error) {
      if (!(error instanceof TimedError)) throw error;
      return {
        errors: error.problems.map(({ message, line, column }) => ({
          text: message,
          location: { file, line, column: column - 1 },
        })),
      };
    }
  });
}

export function esbuildPlugin(options: PluginOptions | undefined): { name: string; setup(build: Build): void } {
  const { enabled } = resolveSettings(options);
  return {
    name: "ts-timed",
    setup(build) {
      if (enabled) setUp(build, resolveSettings(options, build.initialOptions.absWorkingDir));
    },
  };
}
