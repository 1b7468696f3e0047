// The processes that the program starts without waiting for them, as package managers and tsx do.
// `execSync` and shell scripts do not come through here. They have to keep `NODE_OPTIONS` themselves, and a Node that
// they start fails if its permission model does not let it read our preload.
import type { ChildProcess } from "node:child_process";
import { subscribe } from "node:diagnostics_channel";
import { beforeSpawn, type SpawnRequest } from "../node-patches/child-spawn.ts";
import { warn } from "../runtime/api/agent.ts";
import { BARRED, isBarred, withoutPreload, withPreload } from "./node-options.ts";

const OPTIONS = "NODE_OPTIONS=";

/** `node-options` in an .npmrc, and cross-env, replace the variable. A program that empties it wants no preload. */
function keepTimed({ args = [], envPairs = [] }: SpawnRequest): void {
  const at = envPairs.findIndex((pair) => pair.startsWith(OPTIONS));
  const given = envPairs[at]?.slice(OPTIONS.length);
  if (!given || !envPairs.some((pair) => pair.startsWith("TIMED_RUN="))) return;
  const barred = isBarred(given, args);
  if (barred) warn(BARRED);
  envPairs[at] = OPTIONS + (barred ? withoutPreload(given) : withPreload(given));
}

export function watchChildren(): void {
  subscribe("child_process", (message) => beforeSpawn((message as { process: ChildProcess }).process, keepTimed));
}
