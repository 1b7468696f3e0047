import Module from "node:module";
import { fileURLToPath } from "node:url";
import { isMainThread } from "node:worker_threads";
import { hasOtherCompiler } from "../../../node-patches/commonjs-compile.ts";
import { holdPreloads } from "../../../node-patches/held-preloads.ts";
import { warn } from "../../../runtime/api/agent.ts";
import { mayHoldTag } from "../../core/tags.ts";
import { expectUnhookedFiles } from "./audit.ts";
import { patchCommonJs } from "./commonjs.ts";
import { addHooks, isOurHooksThread } from "./hook-chain.ts";
import { load, resolve } from "./hooks.ts";
import { isHooksThread } from "./hooks-thread.ts";
import { acceptOwnTimeReports } from "./own-time.ts";
import { isLoadedFirst } from "./preloads.ts";
import { settings } from "./settings.ts";
import { joinTsNode } from "./ts-node.ts";

/** What Node has added since version 20. */
const newer = Module as { setSourceMapsSupport?(enabled: boolean, options: { nodeModules: boolean }): void };

const watchingResolve: typeof resolve = (specifier, context, next) => {
  // The patch adds frames to stack traces, so it waits until there is a compiler to get ahead of.
  if (hasOtherCompiler()) patchCommonJs();
  if (/^(?:node:)?vm$/.test(specifier)) expectUnhookedFiles();
  const resolved = resolve(specifier, context, next);
  if (resolved.url.startsWith("file:")) joinTsNode(fileURLToPath(resolved.url));
  return resolved;
};

/** Timing moves columns, so stack traces are only right through source maps. */
function enableSourceMaps(): void {
  if (process.sourceMapsEnabled) return;
  if (newer.setSourceMapsSupport) newer.setSourceMapsSupport(true, { nodeModules: false });
  else process.setSourceMapsEnabled(true);
}

export function install(): void {
  if (!settings.enabled) return;
  if (isOurHooksThread()) holdPreloads();
  if (isHooksThread()) return void patchCommonJs();
  if (process.execArgv.some((argument) => /\/[/*]/.test(argument) && mayHoldTag(argument)))
    warn("code on the command line is not timed; put it in a file");
  if (isMainThread)
    for (const warning of settings.includeWarnings()) warn(warning.replace("`include`", "TIMED_INCLUDE"));
  enableSourceMaps();
  acceptOwnTimeReports();
  if (!isLoadedFirst()) expectUnhookedFiles();
  addHooks({ inThisThread: { load, resolve: watchingResolve }, threadFile: "node/hooks.cjs", onMove: patchCommonJs });
}
