// The processes that the program starts without waiting for them, as package managers and tsx do.
// `execSync` and shell scripts do not come through here. They have to keep `NODE_OPTIONS` themselves, and a Node that
// they start fails if its permission model does not let it read our preload.
import type { ChildProcess } from "node:child_process";
import { subscribe } from "node:diagnostics_channel";
import os from "node:os";
import { warn } from "../../../runtime/api/agent.ts";
import { BARRED, isBarred, withoutPreload, withPreload } from "../node-options.ts";
import { giveOrder } from "../roster.ts";
import { waitUntil } from "./controls.ts";

const MOST_WAIT_MS = 2000;
const OPTIONS = "NODE_OPTIONS=";

interface SpawnRequest {
  args?: string[];
  envPairs?: string[];
}

/** `node-options` in an .npmrc, and cross-env, replace the variable. A program that empties it wants no preload. */
function keepTimed({ args = [], envPairs = [] }: SpawnRequest): void {
  const at = envPairs.findIndex((pair) => pair.startsWith(OPTIONS));
  const given = envPairs[at]?.slice(OPTIONS.length);
  if (!given || !envPairs.some((pair) => pair.startsWith("TIMED_RUN="))) return;
  const barred = isBarred(given, args);
  if (barred) warn(BARRED);
  envPairs[at] = OPTIONS + (barred ? withoutPreload(given) : withPreload(given));
}

function adopt(child: ChildProcess, folder: string): void {
  const inherited = Object.getPrototypeOf(child);
  const methods = {
    spawn(request: SpawnRequest): unknown {
      keepTimed(request);
      return inherited.spawn.call(child, request);
    },
    kill(signal?: string | number): boolean {
      // tsx has a handler in the child, and kills a busy one 60 ms after Ctrl-C.
      const isLastResort = child.killed && (signal === "SIGKILL" || signal === os.constants.signals.SIGKILL);
      if (isLastResort && child.pid) waitUntil(giveOrder(folder, child.pid, "save"), MOST_WAIT_MS);
      return inherited.kill.call(child, signal);
    },
  };
  for (const [name, value] of Object.entries(methods)) {
    Object.defineProperty(child, name, { value, writable: true, configurable: true });
  }
}

export function watchChildren(folder: string): void {
  subscribe("child_process", (message) => adopt((message as { process: ChildProcess }).process, folder));
}
