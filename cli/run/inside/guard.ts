// Has the figures written when a signal ends the process. A listener in this thread would change what the program sees,
// and would not run during a long loop. So a watchdog thread listens, for just the signals that the program does not.
// That thread takes a `threadId`, so the program's own workers get higher ones.
import os from "node:os";
import { Worker } from "node:worker_threads";
import { restoreStdio } from "../../../runtime/api/agent.ts";
import { ownFile } from "../../../transformer/hosts/own-package.ts";
import { count, type Message, newCounter, SAVE, SIGNALS, type WatchdogData, waitForCount } from "./controls.ts";
import { noteEnd } from "./ending.ts";

/** The watchdog takes milliseconds. This only keeps the program going if that thread has failed. */
const ANSWER_MS = 10_000;

export interface Watchdog extends WatchdogData {
  worker: Worker;
}

export function startWatchdog(folder: string): Watchdog | undefined {
  if ("permission" in process) return undefined; // The permission model denies it the inspector.
  const workerData = { folder, taken: newCounter(), savesBegun: newCounter(), savesDone: newCounter() };
  try {
    // With none of the program's flags, variables or streams.
    const options = { workerData, execArgv: ["--expose-internals"], env: {}, stdout: true, stderr: true };
    const worker = new Worker(ownFile("node/watchdog.cjs"), options);
    worker.on("error", () => {}).unref();
    return { ...workerData, worker };
  } catch {
    return undefined; // The system may have no thread to give.
  }
}

/** Waits for it to start. Node can be built without the inspector, and may one day give a thread no signals. */
export function receivesSignals({ taken }: Watchdog): boolean {
  waitForCount(taken, 0, ANSWER_MS);
  return Atomics.load(taken, 0) > 0;
}

function handSignalsOver({ worker, taken }: Watchdog, saveLast: () => void): void {
  const events: NodeJS.EventEmitter = process;
  const isUnhandled = (signal: string): boolean => events.listenerCount(signal) === 0;

  /** It waits, so that no signal falls between the two threads. */
  function update(except?: string): void {
    const wanted: Message = SIGNALS.filter((signal) => isUnhandled(signal) && signal !== except);
    const before = Atomics.load(taken, 0);
    worker.postMessage(wanted);
    waitForCount(taken, before, ANSWER_MS);
  }

  update();
  // Ahead of Node's own listeners, which start and stop catching the signal in this thread.
  events.prependListener("newListener", (event) => SIGNALS.includes(event) && isUnhandled(event) && update(event));
  events.prependListener("removeListener", (event) => SIGNALS.includes(event) && isUnhandled(event) && update());
  // A signal that has only just come still ends the process.
  events.prependListener("exit", () => update());

  // A program that sends itself the signal, as a handler does after its clean-up, expects to run no further.
  const send = process.kill;
  process.kill = function kill(pid, given = "SIGTERM") {
    const signal = SIGNALS.find((name) => given === name || given === Reflect.get(os.constants.signals, name));
    if (signal && isUnhandled(signal) && (Number(pid) === process.pid || pid === 0)) {
      saveLast();
      update(signal);
    }
    return send.call(process, pid, given);
  };
}

/** `writeOutputs` does what the runtime does at exit. */
export function guardProcess(watchdog: Watchdog, writeOutputs: () => void): void {
  const { savesBegun, savesDone, folder } = watchdog;

  function saveLast(): void {
    writeOutputs();
    noteEnd(folder);
    restoreStdio(process);
  }

  function save(isLast: boolean): void {
    count(savesBegun);
    try {
      (isLast ? saveLast : writeOutputs)();
    } finally {
      count(savesDone);
    }
    if (isLast) waitForCount(newCounter(), 0, ANSWER_MS);
  }
  Object.defineProperty(process, Symbol.for(SAVE), { value: save });
  if (receivesSignals(watchdog)) handSignalsOver(watchdog, saveLast);
}
