import Module from "node:module";
import { mayHoldTag } from "../../core/tags.ts";
import { auditAtExit } from "./audit.ts";
import { hasOtherCompiler, patchCommonJs } from "./commonjs.ts";
import { load, resolve } from "./hooks.ts";
import { settings } from "./settings.ts";
import { warn } from "./warn.ts";

/** What Node has added since version 20. */
const newer = Module as unknown as {
  registerHooks(hooks: { resolve: typeof resolve; load: typeof load }): void;
  setSourceMapsSupport?(enabled: boolean, options: { nodeModules: boolean }): void;
};

/** In earlier releases, a load hook of this kind takes `require.cache` from each CommonJS file that is imported. */
function hasSoundSyncHooks(): boolean {
  const [major, minor, patch] = process.versions.node.split(".").map(Number);
  const since: Record<number, number> = { 22: 22_003, 24: 11_001, 25: 1_000 };
  return major > 25 || minor * 1000 + patch >= since[major];
}

function installSyncHooks(asyncHooks: URL): void {
  newer.registerHooks({
    load,
    resolve(...args) {
      // The patch adds frames to stack traces, so it waits until there is a compiler to get ahead of.
      if (hasOtherCompiler()) patchCommonJs();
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
  enableSourceMaps();
  auditAtExit();
  if (hasSoundSyncHooks()) installSyncHooks(asyncHooks);
  else {
    Module.register(asyncHooks);
    patchCommonJs();
  }
}
