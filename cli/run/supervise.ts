// Sees the program to its end, and that each of its processes has handed over its facts.
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { lastCallIn } from "../../agent/facts.ts";
import { type Exit, type Launch, startChild } from "../../agent/parent/child.ts";
import { orUndefined } from "../../transformer/core/or-undefined.ts";
import { causeOf, Failure } from "../failure.ts";
import type { Inbox } from "./inbox.ts";
import { agentsIn, type Entry, readRoster, runningIn } from "./processes.ts";

/** For a program to end after Ctrl-C before the user is told how to force it. */
const HINT_MS = 1500;
/** For the program's other processes to end after the first has. */
const LINGER_MS = 2000;
/** For a process to hand over its facts at the last call. */
const LAST_CALL_MS = 3000;
/** A program that takes a snapshot waits this long for the command to notice. */
const POLL_MS = 20;

export interface Ending extends Exit {
  processes: Entry[];
  /** How many processes are still running, also those that are not Node. */
  running: number;
}

export interface Reader {
  inbox: Inbox;
  /** Runs while signals are still held off, so that a late one does not cost the report. */
  finish(ending: Ending): Promise<Exit>;
}

async function until(isDone: () => boolean, mostMs: number): Promise<void> {
  for (const deadline = Date.now() + mostMs; !isDone() && Date.now() < deadline; ) await sleep(POLL_MS);
}

/** Has the processes that are still running hand over all that they have. */
function makeLastCall(folder: string, inbox: Inbox): Promise<void> {
  orUndefined(() => fs.writeFileSync(lastCallIn(folder), ""));
  return until(() => agentsIn(folder).every((pid) => inbox.hasAllOf(pid)), LAST_CALL_MS);
}

function killAgents(folder: string): void {
  for (const pid of agentsIn(folder)) orUndefined(() => process.kill(pid, "SIGKILL"));
}

function cannotRun(command: string, error: NodeJS.ErrnoException): Failure {
  const cause = error.code === "ENOENT" ? "no such command" : causeOf(error);
  const advice = /\.[cm]?[jt]sx?$/.test(command) ? "; to run a file, leave out `--`" : "";
  return new Failure(`cannot run ${command}: ${cause}${advice}`);
}

export async function supervise(launch: Launch, folder: string, startReader: () => Promise<Reader>): Promise<Exit> {
  let hint: NodeJS.Timeout | undefined;
  let forcing: Promise<void> | undefined;
  let hasExited = false;

  async function force(): Promise<void> {
    await makeLastCall(folder, (await reader).inbox);
    child.kill("SIGKILL");
    killAgents(folder);
  }

  function onSignal(signal: NodeJS.Signals): void {
    if (signal !== "SIGINT" || forcing) return;
    clearTimeout(hint);
    if (hint) forcing = force();
    hint ??= setTimeout(() => {
      if (!hasExited) console.error("\ntimed: waiting for the program. Ctrl-C again ends it and gives the report");
    }, HINT_MS).unref();
  }

  const child = await startChild({ ...launch, onSignal });
  const reader = startReader();
  let polling: NodeJS.Timeout | undefined;
  try {
    const [{ status, signal }, { inbox, finish }] = await Promise.all([
      child.exited.catch((error) => Promise.reject(cannotRun(launch.command, error))),
      reader.then((started) => {
        polling = setInterval(() => started.inbox.read(), POLL_MS).unref();
        return started;
      }),
    ]);
    hasExited = true;
    await forcing;
    let running = 0;
    await until(() => {
      running = runningIn(folder).length;
      return running === 0;
    }, LINGER_MS);
    await (forcing ?? (running > 0 && makeLastCall(folder, inbox)));
    clearInterval(polling);
    const isForced = forcing !== undefined && signal === "SIGKILL";
    return await finish({ status, signal: isForced ? "SIGINT" : signal, processes: readRoster(folder), running });
  } finally {
    child.release();
  }
}
