// `ts-timed/vite`. Its types name nothing of Vite's, so that they hold whichever version is installed.
import path from "node:path";
import type { Plugin, PluginOption, Rolldown, UserConfig } from "vite";
import type { VitestPluginContext } from "vitest/node";
import { cacheKey } from "../core/cache-key.ts";
import type { PluginOptions } from "../core/plugin-options.ts";
import { RUNTIME } from "../core/runtime-name.ts";
import { resolveSettings } from "../core/settings.ts";
import { OWN_RUNTIME, ownFile, seesOwnPackage } from "./own-package.ts";
import { warnOfPluginTypeScript } from "./plugin-typescript.ts";
import { filesOfBuild, transformHooks } from "./rollup-hooks.ts";
import { SETUP_CODE, SETUP_ID } from "./vitest-setup.ts";

/** Vite before 6.3 knows no filters, so the handlers look again. */
const resolveId: Plugin["resolveId"] = {
  filter: { id: new RegExp(`^ts-timed(/runtime)?$|${SETUP_ID}$`) },
  handler(id, importer, options) {
    if (id.endsWith(SETUP_ID)) return SETUP_ID;
    const isOurs = id === RUNTIME || (id === "ts-timed" && importer?.endsWith(SETUP_ID));
    return isOurs ? this.resolve(id, OWN_RUNTIME, { ...options, skipSelf: true }) : null;
  },
};

function extraConfig(
  { root = ".", test }: UserConfig & { test?: { projects?: unknown } },
  forWorkers: PluginOption,
): UserConfig {
  return {
    // The optimiser scans the source, where the runtime's import is not. Finding it later would reload the page.
    optimizeDeps: { exclude: ["ts-timed"] },
    // The dev server leaves a server's imports of packages to Node, and asks no plugin where they are.
    resolve: { dedupe: seesOwnPackage(path.resolve(root)) ? ["ts-timed"] : [] },
    // Web workers are built with a list of plugins of their own.
    worker: { plugins: () => [forWorkers] },
    // The root of Vitest's projects gets no other hook, unless it is one of them.
    ...(test?.projects !== undefined && { test: { globalSetup: [ownFile("vitest-projects.js")] } }),
  };
}

export default function timed(options?: PluginOptions): { name: string } {
  let settings = resolveSettings(options);
  if (!settings.enabled) return { name: "ts-timed" };
  let isServing = false;
  let isWholeBuild = false;
  const workerFiles: string[] = [];
  const isDevServer = ({ environment }: Rolldown.PluginContext): boolean =>
    environment ? environment.mode === "dev" : isServing;
  const timing: Plugin = {
    name: "ts-timed",
    enforce: "pre",
    resolveId,
    ...transformHooks({ settings: () => settings, isDevServer }),
  };
  const forWorkers: Plugin = {
    ...timing,
    buildEnd() {
      for (const file of filesOfBuild(this)) workerFiles.push(file);
    },
  };
  const plugin: Plugin & { configureVitest(context: VitestPluginContext): Promise<void> } = {
    ...timing,
    api: { settings: () => settings },
    config: (config) => extraConfig(config, forWorkers),
    configResolved({ root, command, builder, logger }) {
      settings = resolveSettings(options, root);
      isServing = command === "serve";
      isWholeBuild = !isServing && !builder;
      if (!isWholeBuild) for (const warning of settings.includeWarnings()) logger.warnOnce(`ts-timed: ${warning}`);
    },
    buildStart: warnOfPluginTypeScript,
    buildEnd(error) {
      if (error || !isWholeBuild) return;
      for (const warning of settings.includeWarnings([...filesOfBuild(this), ...workerFiles])) this.warn(warning);
    },
    async configureVitest(context) {
      // Vitest 5 has dropped the prefix, and warns of the old name.
      const newer = context as { defineCacheKeyGenerator?(generate: () => string): void };
      (newer.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator)?.(
        () => `ts-timed ${cacheKey(options)}`,
      );
      (await import("./vitest.ts")).collectTimings(context);
    },
    load: { filter: { id: new RegExp(`${SETUP_ID}$`) }, handler: (id) => (id.endsWith(SETUP_ID) ? SETUP_CODE : null) },
  };
  return plugin;
}
