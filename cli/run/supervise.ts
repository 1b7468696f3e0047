// Sees the program to its end, and that each of its processes has written its figures.
import { setTimeout as sleep } from "node:timers/promises";
import { causeOf, Failure } from "../failure.ts";
import { type Exit, type Launch, startChild } from "./parent/child.ts";
import { type Entry, giveOrder, type Order, readRoster } from "./roster.ts";

/** For a program to end after Ctrl-C before the user is told how to force it. */
const HINT_MS = 1500;
/** For the program's other processes to end after the first has. */
const LINGER_MS = 2000;
/** For a process to write its figures when it is told to. */
const SAVE_MS = 3000;
const POLL_MS = 20;

export interface Ending extends Exit {
  processes: Entry[];
}

async function until(isDone: () => boolean, mostMs: number): Promise<void> {
  for (const deadline = Date.now() + mostMs; !isDone() && Date.now() < deadline; ) await sleep(POLL_MS);
}

const runningIn = (folder: string): Entry[] => readRoster(folder).filter(({ state }) => state === "running");

function orderAll(folder: string, order: Order): Promise<void> {
  const tests = runningIn(folder).map(({ pid }) => giveOrder(folder, pid, order));
  return until(() => tests.every((isDone) => isDone()), SAVE_MS);
}

function cannotRun(command: string, error: NodeJS.ErrnoException): Failure {
  const cause = error.code === "ENOENT" ? "no such command" : causeOf(error);
  const advice = /\.[cm]?[jt]sx?$/.test(command) ? "; to run a file, leave out `--`" : "";
  return new Failure(`cannot run ${command}: ${cause}${advice}`);
}

/** `finish` runs while signals are still held off, so that a late one does not cost the report. */
export async function supervise<T>(launch: Launch, folder: string, finish: (ending: Ending) => Promise<T>): Promise<T> {
  let hint: NodeJS.Timeout | undefined;
  let isForced = false;
  let hasExited = false;

  function onSignal(signal: NodeJS.Signals): void {
    if (signal !== "SIGINT" || isForced) return;
    clearTimeout(hint);
    if (hint) {
      isForced = true;
      orderAll(folder, "kill").then(() => child.kill("SIGKILL"));
    }
    hint ??= setTimeout(() => {
      if (!hasExited) console.error("\ntimed: waiting for the program. Ctrl-C again ends it and gives the report");
    }, HINT_MS).unref();
  }

  const child = await startChild({ ...launch, folder, onSignal });
  try {
    const { status, signal } = await child.exited.catch((error) => Promise.reject(cannotRun(launch.command, error)));
    hasExited = true;
    await until(() => runningIn(folder).length === 0, LINGER_MS);
    await orderAll(folder, isForced ? "kill" : "save");
    const processes = readRoster(folder);
    return await finish({ status, signal: isForced && signal === "SIGKILL" ? "SIGINT" : signal, processes });
  } finally {
    child.release();
  }
}
