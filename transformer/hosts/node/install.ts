import Module from "node:module";
import { isMainThread } from "node:worker_threads";
import { mayHoldTag } from "../../core/tags.ts";
import { expectUnhookedFiles } from "./audit.ts";
import { hasOtherCompiler, hasSoundSyncHooks, patchCommonJs } from "./commonjs.ts";
import { load, resolve } from "./hooks.ts";
import { isLoadedFirst } from "./preloads.ts";
import { settings } from "./settings.ts";
import { warn } from "./warn.ts";

/** What Node has added since version 20. */
const newer = Module as unknown as {
  registerHooks(hooks: { resolve: typeof resolve; load: typeof load }): void;
  setSourceMapsSupport?(enabled: boolean, options: { nodeModules: boolean }): void;
};

function installSyncHooks(asyncHooks: URL): void {
  newer.registerHooks({
    load,
    resolve(...args) {
      // The patch adds frames to stack traces, so it waits until there is a compiler to get ahead of.
      if (hasOtherCompiler()) patchCommonJs();
      if (/^(?:node:)?vm$/.test(args[0])) expectUnhookedFiles();
      return resolve(...args);
    },
  });
  // A loader in the hooks thread sees the source before any hook here does, so one of ours goes there ahead of it.
  const { register } = Module;
  let isAhead = false;
  Module.register = ((...args: Parameters<typeof register>) => {
    if (!isAhead) register(asyncHooks);
    isAhead = true;
    register(...args);
  }) as typeof register;
  Module.syncBuiltinESMExports();
}

/** Timing moves columns, so stack traces are only right through source maps. */
function enableSourceMaps(): void {
  if (process.sourceMapsEnabled) return;
  if (newer.setSourceMapsSupport) newer.setSourceMapsSupport(true, { nodeModules: false });
  else process.setSourceMapsEnabled(true);
}

export function install(asyncHooks: URL): void {
  if (!settings.enabled) return;
  if (process.execArgv.some((argument) => /\/[/*]/.test(argument) && mayHoldTag(argument)))
    warn("code on the command line is not timed; put it in a file");
  if (isMainThread)
    for (const warning of settings.includeWarnings()) warn(warning.replace("`include`", "TIMED_INCLUDE"));
  enableSourceMaps();
  if (!isLoadedFirst()) expectUnhookedFiles();
  if (hasSoundSyncHooks()) installSyncHooks(asyncHooks);
  else {
    Module.register(asyncHooks);
    patchCommonJs();
  }
}
