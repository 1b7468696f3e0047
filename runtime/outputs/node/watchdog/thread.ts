// The watchdog's own thread. On a signal that the program does not handle, it has the last outputs written, and then lets
// the signal end the process.
import { receiveSignals } from "../../../../node-patches/signals-in-worker.ts";
import { builtin } from "../../../platform/node.ts";
import type { SharedThread } from "../../../record/copy.ts";
import { SIGNALS } from "../exit.ts";
import { CHANNEL, type Message } from "../sharing.ts";
import { hasEnded } from "../workers.ts";
import * as slots from "./control.ts";
import { setSlot, type ToWatchdog, type WatchdogData } from "./control.ts";

/** A main thread that has not begun to write by then is waiting in a system call, which cannot be interrupted. */
const BLOCKED_MS = 200;
/** A sink's `flush` may never return. */
const WRITE_MS = 20_000;
/** A process that lives this long after the signal ignores it, as the first process of a container does. */
const DEATH_MS = 1000;

export interface Duties {
  /** Writes the last outputs of a thread that cannot. */
  standIn(thread: SharedThread): void;
  /** Called on a signal for which the program has a handler. */
  onHandledSignal?(): void;
}

const controlSlots = (): Int32Array => (builtin("worker_threads").workerData as WatchdogData).control;
const threads = new Map<number, SharedThread>();

/** The threads of the program that have not written their outputs for the last time. */
export function runningThreads(): SharedThread[] {
  for (const [id, thread] of threads) if (hasEnded(thread)) threads.delete(id);
  return [...threads.values()];
}

/**
 * Calls the function that the main thread's `process` holds under the symbol with this key, at that thread's next loop or
 * call. The inspector opens no port for this. The session is closed at once, since Node would wait for it at exit.
 */
export function interrupt(key: string, argument?: unknown): void {
  if (Atomics.load(controlSlots(), slots.UNHANDLED) === slots.LET_GO && key !== slots.ON_SIGNAL) return;
  const session = new (builtin("inspector").Session)();
  session.connectToMainThread();
  const expression = `void process[Symbol.for("${key}")](${JSON.stringify(argument)})`;
  session.post("Runtime.evaluate", { expression, silent: true });
  session.disconnect();
}

function haveOutputsWritten({ standIn }: Duties): void {
  const control = controlSlots();
  interrupt(slots.ON_SIGNAL);
  Atomics.wait(control, slots.WRITER, slots.NOBODY, BLOCKED_MS);
  const claim = (): number => Atomics.compareExchange(control, slots.WRITER, slots.NOBODY, slots.WATCHDOG);
  if (claim() === slots.MAIN_THREAD) {
    if (Atomics.wait(control, slots.WRITER, slots.MAIN_THREAD, WRITE_MS) === "timed-out") return;
    claim();
  }
  const running = runningThreads();
  if (running.some(({ threadId }) => threadId === 0)) running.forEach(standIn);
}

function receive(message: Message): void {
  if ("threadId" in message && !threads.has(message.threadId)) threads.set(message.threadId, message);
}

/** `load` is the thread's `require`. */
export function watch(load: NodeJS.Require, duties: Duties): void {
  const { BroadcastChannel, parentPort } = builtin("worker_threads");
  const control = controlSlots();
  let unhandled = 0;
  let hasLetGo = false;

  function onSignal(signal: string): void {
    if (unhandled & (1 << SIGNALS.indexOf(signal))) {
      try {
        haveOutputsWritten(duties);
      } finally {
        sendAgain(signal);
      }
    } else {
      parentPort?.postMessage(signal);
      duties.onHandledSignal?.();
    }
  }

  function sendAgain(signal: string): void {
    hasLetGo = true;
    listen();
    process.kill(process.pid, signal);
    Atomics.wait(control, slots.STATE, slots.LISTENING, DEATH_MS);
    setSlot(control, slots.WRITER, slots.NOBODY);
  }

  /** To listen anew also takes a signal back from a handler that Node has put in the place of its event loop's. */
  function listen(): void {
    unhandled = Atomics.load(control, slots.UNHANDLED);
    hasLetGo ||= unhandled === slots.LET_GO;
    for (const signal of SIGNALS) {
      if (hasLetGo || signal === "SIGINT") process.off(signal, onSignal);
      if (!hasLetGo && process.listenerCount(signal) === 0) process.on(signal, onSignal);
    }
  }

  async function takeChange(): Promise<void> {
    // The event loop reads the signals between these two.
    await new Promise(setImmediate);
    await new Promise(setImmediate);
    listen();
    setSlot(control, slots.CHANGES_TAKEN, control[slots.CHANGES_TAKEN] + 1);
  }

  // The main thread passes on each worker's message only when its event loop turns.
  new BroadcastChannel(CHANNEL).onmessage = (event) => receive((event as { data: Message }).data);
  parentPort?.on("message", (message: ToWatchdog) => (message ? receive(message) : takeChange()));
  try {
    builtin("inspector");
    receiveSignals(load);
    listen();
    setSlot(control, slots.STATE, slots.LISTENING);
    // The main thread posts no change that it made before it saw that state.
    unhandled = Atomics.load(control, slots.UNHANDLED);
    if (unhandled === slots.LET_GO) listen();
  } catch {
    setSlot(control, slots.STATE, slots.FAILED);
  }
}
