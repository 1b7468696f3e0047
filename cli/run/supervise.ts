// Runs the program to its end, and sees that each of its processes has written its figures.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { causeOf, Failure } from "../failure.ts";
import type { Program } from "./program.ts";
import type { Watchdogs } from "./watchdogs.ts";

/** For a program to end after Ctrl-C before the user is told how to force it. */
const HINT_MS = 1500;
/** For the program's other processes to end after the first has. */
const LINGER_MS = 2000;
/** For a process to write its figures when it is told to. */
const SAVE_MS = 3000;

export interface Ending {
  status: number | null;
  signal: NodeJS.Signals | null;
  /** How many of its processes run on. */
  running: number;
}

export interface Supervisor {
  onSignal(signal: NodeJS.Signals, isForGroup: boolean): void;
  ended: Promise<Ending>;
}

function start({ command, args, file }: Program, env: NodeJS.ProcessEnv): ChildProcess {
  if (process.platform !== "win32" || file) return spawn(command, args, { env, stdio: "inherit" });
  // There `npm` and its like are batch files, which only a shell can start.
  const line = [command, ...args].map((word) =>
    /^[\w./\\:=@-]+$/.test(word) ? word : `"${word.replaceAll('"', '""')}"`,
  );
  return spawn(line.join(" "), { env, stdio: "inherit", shell: true });
}

export function supervise(program: Program, env: NodeJS.ProcessEnv, watchdogs: Watchdogs): Supervisor {
  const child = start(program, env);
  let hint: NodeJS.Timeout | undefined;
  let forcedBy: NodeJS.Signals | undefined;

  async function force(signal: NodeJS.Signals): Promise<void> {
    forcedBy = signal;
    watchdogs.tell({ kind: "kill" });
    await watchdogs.allGone(SAVE_MS);
    child.kill("SIGKILL");
  }

  function onSignal(signal: NodeJS.Signals, isForGroup: boolean): void {
    if (!isForGroup) child.kill(signal);
    if (signal !== "SIGINT" && signal !== "SIGTERM") return;
    watchdogs.tell({ kind: "signal", signal, pid: isForGroup ? undefined : child.pid, sentAt: Date.now() });
    if (hint) force(signal);
    clearTimeout(hint);
    hint = setTimeout(() => {
      if (!forcedBy) console.error("\ntimed: waiting for the program. Ctrl-C again ends it and gives the report");
    }, HINT_MS).unref();
  }

  async function end(): Promise<Ending> {
    const [status, signal] = await once(child, "exit").catch((error) => {
      const cause = error.code === "ENOENT" ? "no such command" : causeOf(error);
      const advice = /\.[cm]?[jt]sx?$/.test(program.command) ? "; to run a file, leave out `--`" : "";
      throw new Failure(`cannot run ${program.command}: ${cause}${advice}`);
    });
    clearTimeout(hint);
    await watchdogs.allGone(LINGER_MS);
    const running = forcedBy ? 0 : watchdogs.count();
    watchdogs.tell({ kind: "leave" });
    await watchdogs.allGone(SAVE_MS);
    return { status, signal: signal === "SIGKILL" ? (forcedBy ?? signal) : signal, running };
  }
  return { onSignal, ended: end() };
}
