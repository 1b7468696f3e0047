// Runs a program so that what is aimed at this process reaches it: streams, descriptors, messages and signals.
import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import { setTimeout } from "node:timers/promises";
import spawn from "cross-spawn";
import { ownChannel } from "../../node-patches/ipc-channel.ts";
import { withShield } from "../sampler/shield.ts";
import { INHERITED } from "./descriptors.ts";
import { relay } from "./ipc.ts";
import { watchSignals } from "./signals.ts";

/** After any other, this process would dump its core over the program's, or open its inspector. */
const REPEATABLE = /^SIG(INT|TERM|HUP|KILL|USR2|ALRM|VTALRM)$/;
/** A process that outlives the child may hold its channel open. */
const LAST_MESSAGES_MS = 1000;

export interface Exit {
  status: number | null;
  signal: NodeJS.Signals | null;
}

export interface Launch {
  command: string;
  args: string[];
  env: NodeJS.ProcessEnv;
  onSignal?(signal: NodeJS.Signals): void;
}

export interface Child {
  /** Rejects if it cannot be started. */
  exited: Promise<Exit>;
  kill(signal: NodeJS.Signals): void;
  /** Until this is called, no signal that can be caught ends this process. */
  release(): void;
}

export async function startChild({ command, args, env, onSignal }: Launch): Promise<Child> {
  const channel = ownChannel();
  const extras = INHERITED.filter(({ fd }) => fd !== channel?.fd);
  const stdio: (number | "ipc")[] = [0, 1, 2];
  for (const { fd } of extras) stdio[fd] = fd;
  if (channel) stdio[channel.fd] = "ipc";

  let child: ChildProcess | undefined;
  const signals = await watchSignals((signal, isForGroup) => {
    if (!isForGroup) child?.kill(signal);
    onSignal?.(signal);
  });

  async function run(): Promise<Exit> {
    const options = { env, serialization: channel?.serialization };
    child = spawn(command, env.TIMED_RUN && !env.TIMED_PROFILE ? withShield(command, args) : args, {
      ...options,
      stdio: Array.from(stdio, (each) => each ?? "ignore"),
    });
    signals.watch(child.pid);
    for (const { fd, isChannel } of extras) if (isChannel) fs.closeSync(fd);
    const relayed = channel && child.pid ? relay(child) : undefined;
    const [status, signal] = await once(child, "exit");
    signals.watch(undefined);
    await Promise.race([relayed, setTimeout(LAST_MESSAGES_MS, undefined, { ref: false })]);
    return { status, signal };
  }

  function release(): void {
    signals.stop();
    if (process.connected) process.disconnect();
  }
  return { exited: run(), kill: (signal) => void child?.kill(signal), release };
}

/** Dies of the child's signal where it can, since a shell stops its script only then. Otherwise it gives the status. */
export function endAs({ status, signal }: Exit): number {
  if (!signal) return status as number;
  if (REPEATABLE.test(signal) && process.platform !== "win32") process.kill(process.pid, signal);
  return 128 + os.constants.signals[signal];
}
