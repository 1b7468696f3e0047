// Writes the outputs when the thread ends. The program's own exit handlers may call timed functions, so ours runs last.
import type { Worker } from "node:worker_threads";
import { whenExitBegins } from "../../../node-patches/hidden-exit-listener.ts";
import { restoreStdio } from "../../../node-patches/restore-stdio.ts";
import { beforeSelfSignal } from "../../../node-patches/self-signal.ts";
import { beforeSuddenExit } from "../../../node-patches/sudden-exit.ts";
import { attached, catchUp } from "../../calls/attach.ts";
import { RELEASE } from "../../model/release.ts";
import { builtin, isNodeItself, isWorkerThread } from "../../platform/node.ts";
import { shared } from "../../platform/shared.ts";
import { BEGUN, CALLS } from "../../record/figures.ts";
import { memory } from "../../record/memory.ts";
import { writeOutputs } from "../write.ts";
import { announceEnd, claimEnd } from "./sharing.ts";
import { watchWorker } from "./workers.ts";

/** The signals that end a program with no handler, and after which its outputs are still written. */
export const SIGNALS: string[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR2"];

// These mark the listeners of every copy and release. Without a mark, two would keep moving ahead of each other.
export const OUR_SIGNAL_LISTENER: symbol = Symbol.for("ts-timed.signal");
const OUR_EXIT_LISTENER = Symbol.for("ts-timed.members");

/** What the runtime of one global object does on the process's events. A test runner gives one process many globals. */
interface Global {
  /** Writes the outputs as at exit, unless no call has begun or ended since that was done. */
  end(isInInterrupt: boolean): void;
  watchWorker(worker: Worker): void;
}

/** What the globals of one release share. */
export interface Ending {
  globals: Set<Global>;
  /** Set by the thread's watchdog. Runs `write` while no other thread can write in its place, and lets signals go. */
  guard?(write: () => void): void;
}

const ENDING = Symbol.for(`ts-timed.ending@${RELEASE}`);

function callCount(): number {
  catchUp();
  let count = 0;
  for (const at of memory.owners.keys()) count += memory.floats[at + BEGUN] + memory.floats[at + CALLS];
  return count;
}

const own = shared<Global & { writtenCount?: number }>("global", {
  end(isInInterrupt) {
    if (own.writtenCount !== undefined && own.writtenCount === callCount()) return;
    if (!claimEnd()) return;
    for (const each of attached("beforeEnd")) each(isInInterrupt);
    writeOutputs("exit");
    own.writtenCount = callCount();
    announceEnd();
  },
  watchWorker,
});

export function endingOf(process: NodeJS.Process): Ending | undefined {
  return Reflect.get(process, ENDING);
}

/** Writes the outputs of every global as at exit. */
export function writeLast(process: NodeJS.Process, isInInterrupt: boolean): void {
  for (const global of endingOf(process)?.globals ?? []) global.end(isInInterrupt);
}

function end(process: NodeJS.Process): void {
  const write = (): void => writeLast(process, false);
  const guard = endingOf(process)?.guard;
  if (guard) guard(write);
  else write();
}

export function isUnhandled(process: NodeJS.EventEmitter, signal: string): boolean {
  return process.listeners(signal).every((listener) => OUR_SIGNAL_LISTENER in listener);
}

/** For a signal that this process is about to send itself. */
function endBeforeSignal(process: NodeJS.Process, signal: string): void {
  if (signal !== "SIGKILL" && !(SIGNALS.includes(signal) && isUnhandled(process, signal))) return;
  end(process);
  process.removeAllListeners(signal);
  restoreStdio(process);
}

/** Calls `listen` whenever our exit listener has to be put behind the program's. */
function afterOtherHandlers(process: NodeJS.Process, listen: () => void): void {
  if (isNodeItself && whenExitBegins(process, listen)) return;
  listen();
  (process as NodeJS.EventEmitter).on("newListener", async (event, listener) => {
    if (event !== "exit" || OUR_EXIT_LISTENER in listener) return;
    await undefined; // Node emits `newListener` before it adds the handler to the list.
    listen();
  });
}

type OnWorker = (watch: (worker: Worker) => void) => unknown;

/** `timed run` has an `onWorker` that adds no listener, and takes longer to load. Only the first call's counts. */
export function listenForExit(
  process: NodeJS.Process,
  onWorker: OnWorker = (watch) => process.on("worker", watch),
): void {
  if (endingOf(process)?.globals.add(own)) return;
  const globals = new Set<Global>([own]);
  Reflect.defineProperty(process, ENDING, { value: { globals } satisfies Ending });
  const onEnd = Object.assign(() => end(process), { [OUR_EXIT_LISTENER]: true });
  afterOtherHandlers(process, () => process.off("exit", onEnd).on("exit", onEnd));
  onWorker((worker) => [...globals].at(-1)?.watchWorker(worker));
  beforeSuddenExit(process, onEnd);
  if (isWorkerThread()) return;
  beforeSelfSignal(process, (signal) => endBeforeSignal(process, signal));
  if (isNodeItself && "execve" in process) builtin("diagnostics_channel").subscribe("process.execve", onEnd);
}
