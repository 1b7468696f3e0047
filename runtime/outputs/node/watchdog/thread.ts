// The watchdog's own thread. On a signal that the program does not handle, it has the last outputs written, and then lets
// the signal end the process.
import { receiveSignals } from "../../../../node-patches/signals-in-worker.ts";
import { builtin } from "../../../platform/node.ts";
import type { SharedThread } from "../../../record/copy.ts";
import { SIGNALS } from "../exit.ts";
import { CHANNEL, hasEnded, type Message, takeOver } from "../sharing.ts";
import * as slots from "./control.ts";
import { type Request, setSlot, type ToWatchdog, type WatchdogData } from "./control.ts";

/** A main thread that has not begun to write by then is waiting in a system call, which cannot be interrupted. */
const BLOCKED_MS = 200;
/** The signal ends the process after this time, even if a sink's `flush` never returns, or nobody reads standard error. */
const WRITE_MS = 5000;
/** `npm` passes on a signal that the whole group has had. A signal after this time is the user's, and ends the writing. */
const DUPLICATE_MS = 500;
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

/** `letGo` gives signals their usual effect again. */
function haveOutputsWritten(signal: string, { standIn }: Duties, letGo: () => void): void {
  const control = controlSlots();
  const claim = (): number => Atomics.compareExchange(control, slots.WRITER, slots.NOBODY, slots.WATCHDOG);
  interrupt(slots.ON_SIGNAL);
  Atomics.wait(control, slots.WRITER, slots.NOBODY, BLOCKED_MS);
  if (claim() === slots.MAIN_THREAD) Atomics.wait(control, slots.WRITER, slots.MAIN_THREAD, DUPLICATE_MS);
  letGo();
  if (Atomics.wait(control, slots.WRITER, slots.MAIN_THREAD, WRITE_MS) === "timed-out") return;
  claim();
  const running = runningThreads();
  if (!running.some(({ threadId }) => threadId === 0)) return;
  // This thread may now block in a write, so another keeps the time.
  const script = `setTimeout(() => process.kill(process.pid, "${signal}"), ${WRITE_MS})`;
  new (builtin("worker_threads").Worker)(script, { eval: true }).on("error", () => {});
  for (const thread of running) if (takeOver(thread)) standIn(thread);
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

  function letGo(): void {
    hasLetGo = true;
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }

  function onSignal(signal: string): void {
    if ((unhandled & (1 << SIGNALS.indexOf(signal))) === 0) {
      parentPort?.postMessage(signal);
      duties.onHandledSignal?.();
      return;
    }
    try {
      haveOutputsWritten(signal, duties, letGo);
    } finally {
      letGo();
      process.kill(process.pid, signal);
      Atomics.wait(control, slots.STATE, slots.LISTENING, DEATH_MS);
      setSlot(control, slots.WRITER, slots.NOBODY);
    }
  }

  function readUnhandled(): void {
    unhandled = Atomics.load(control, slots.UNHANDLED);
    if (unhandled === slots.LET_GO) letGo();
  }

  async function answer(request: Request): Promise<void> {
    // The event loop reads the signals between these two.
    await new Promise(setImmediate);
    await new Promise(setImmediate);
    readUnhandled();
    if (request === "listen-again" && !hasLetGo) process.off("SIGINT", onSignal).on("SIGINT", onSignal);
    setSlot(control, slots.REQUESTS_DONE, control[slots.REQUESTS_DONE] + 1);
  }

  // The main thread passes on each worker's message only when its event loop turns.
  new BroadcastChannel(CHANNEL).onmessage = (event) => receive((event as { data: Message }).data);
  parentPort?.on("message", (message: ToWatchdog) =>
    typeof message === "string" ? answer(message) : receive(message),
  );
  try {
    builtin("inspector");
    receiveSignals(load);
    for (const signal of SIGNALS) process.on(signal, onSignal);
    setSlot(control, slots.STATE, slots.LISTENING);
    // Read last, since the main thread sends no request before it has seen that state.
    readUnhandled();
  } catch {
    setSlot(control, slots.STATE, slots.FAILED);
  }
}
