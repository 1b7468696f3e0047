// The processes that the program starts. A shell script has to keep `NODE_OPTIONS` itself, and a Node that it starts fails
// if its permission model does not let it read our preload.
import type { ChildProcess } from "node:child_process";
import { subscribe } from "node:diagnostics_channel";
import path from "node:path";
import { beforeSpawn, type SpawnRequest } from "../node-patches/child-spawn.ts";
import { aroundSyncSpawn } from "../node-patches/sync-spawn.ts";
import { stack, warn } from "../runtime/api/agent.ts";
import { orUndefined } from "../transformer/core/or-undefined.ts";
import { BARRED, isBarred, withoutPreload, withPreload } from "./node-options.ts";
import { writeNote } from "./roster.ts";
import { withShield } from "./sampler/shield.ts";

const OPTIONS = "NODE_OPTIONS=";

/** `node-options` in an .npmrc, and cross-env, replace the variable. A program that empties it wants no preload. */
function timed(request: SpawnRequest, folder: string): SpawnRequest {
  const { file, args = [], envPairs = [] } = request;
  const at = envPairs.findIndex((pair) => pair.startsWith(OPTIONS));
  const given = envPairs[at]?.slice(OPTIONS.length);
  if (!given || !envPairs.some((pair) => pair.startsWith("TIMED_RUN="))) {
    const isNode = path.basename(file, ".exe") === "node";
    if (isNode && !stack.isOffTheClock) writeNote(folder, process.pid, "untimed-child");
    return request;
  }
  if (isBarred(given, args)) {
    warn(BARRED);
    return { ...request, envPairs: envPairs.with(at, OPTIONS + withoutPreload(given)) };
  }
  const shielded = envPairs.includes("TIMED_PROFILE=off") ? args : [args[0], ...withShield(file, args.slice(1))];
  return { ...request, args: shielded, envPairs: envPairs.with(at, OPTIONS + withPreload(given)) };
}

export function watchChildren(folder: string): void {
  subscribe("child_process", (message) =>
    beforeSpawn((message as { process: ChildProcess }).process, (request) => timed(request, folder)),
  );
  // The permission model denies `process.binding`.
  orUndefined(() => aroundSyncSpawn(process, (request, spawn) => spawn(timed(request, folder))));
}
