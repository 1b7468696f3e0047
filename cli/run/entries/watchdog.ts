// The thread that receives a signal for which the program has no handler. It has the main thread write its figures, however
// busy that is, and then lets the signal end the process. It also takes the command's orders.
import fs from "node:fs";
import { createRequire } from "node:module";
import { parentPort, workerData } from "node:worker_threads";
import { count, type Message, SAVE, SIGNALS, type WatchdogData, waitForCount } from "../inside/controls.ts";
import { noteFile, rosterIn } from "../roster.ts";

/** A main thread that waits in a system call cannot be interrupted. */
const BLOCKED_MS = 2000;
const WRITE_MS = 30_000;
const POLL_MS = 100;

const { folder, taken, savesBegun, savesDone }: WatchdogData = workerData;
const load = createRequire(import.meta.url);

/** The inspector opens no port for this. It runs the code on the main thread at its next loop or call. */
function interruptToSave(isLast: boolean): void {
  const [begun, done] = [savesBegun, savesDone].map((counter) => Atomics.load(counter, 0));
  const session = new (load("node:inspector").Session)();
  session.connectToMainThread();
  session.post("Runtime.evaluate", { expression: `process[Symbol.for("${SAVE}")](${isLast})` });
  if (waitForCount(savesBegun, begun, BLOCKED_MS)) waitForCount(savesDone, done, WRITE_MS);
  session.disconnect();
}

function die(signal: string): void {
  try {
    interruptToSave(true);
  } finally {
    listenFor([]);
    process.kill(process.pid, signal);
  }
}

function listenFor(wanted: string[]): void {
  for (const signal of SIGNALS) {
    if (!wanted.includes(signal)) process.off(signal, die);
    else if (process.listenerCount(signal) === 0) process.on(signal, die);
  }
}

function takeOrders(): void {
  if (fs.existsSync(noteFile(folder, process.pid, "kill"))) die("SIGKILL");
  if (fs.existsSync(noteFile(folder, process.pid, "save"))) {
    interruptToSave(false);
    fs.rmSync(noteFile(folder, process.pid, "save"), { force: true });
  }
  if (fs.existsSync(rosterIn(folder))) setTimeout(takeOrders, POLL_MS);
}

/** Node gives signals to the main thread alone, and has no public way round that. These two listeners are how it does. */
function receiveSignals(): void {
  const { startListeningIfSignal, stopListeningIfSignal } = load("internal/process/signal");
  process.on("newListener", startListeningIfSignal).on("removeListener", stopListeningIfSignal);
}

try {
  load("node:inspector");
  takeOrders();
  receiveSignals();
  count(taken);
} catch {
  count(taken, -1);
}

parentPort?.on("message", async (wanted: Message) => {
  // The event loop reads the signals between these two.
  await new Promise(setImmediate);
  await new Promise(setImmediate);
  listenFor(wanted);
  count(taken);
});
