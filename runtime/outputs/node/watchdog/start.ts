// The main thread's side of the watchdog.
import type { Worker } from "node:worker_threads";
import { afterBreakOnSigint } from "../../../../node-patches/break-on-sigint.ts";
import { hidingWorkers } from "../../../../node-patches/hidden-worker.ts";
import { restoreStdio } from "../../../../node-patches/restore-stdio.ts";
import { catchesSignals, onListenerChange } from "../../../../node-patches/signal-listeners.ts";
import { WORKER_FLAGS } from "../../../../node-patches/signals-in-worker.ts";
import { aroundSyncSpawn } from "../../../../node-patches/sync-spawn.ts";
import { attach } from "../../../calls/attach.ts";
import { queueMicrotask, terminal } from "../../../platform/host.ts";
import { builtin, isNodeItself } from "../../../platform/node.ts";
import { shared } from "../../../platform/shared.ts";
import { type Ending, endingOf, SIGNALS, writeLast } from "../exit.ts";
import { shareThread } from "../sharing.ts";
import { runningWorkers } from "../workers.ts";
import * as slots from "./control.ts";
import { type Request, setSlot, type ToWatchdog } from "./control.ts";
import { watchLastWait } from "./last-wait.ts";

/** `entry.ts` as one script, which the build puts here. A bundled program has no file of ours to start a thread from. */
declare const WATCHDOG_SCRIPT: string;

/** The watchdog takes milliseconds. This only keeps the program going if that thread has failed, or a debugger holds it. */
const ANSWER_MS = 10_000;

/** Each release in the process has a watchdog, and a thread takes one interrupt at a time. So the first writes for all. */
const WRITERS = Symbol.for("ts-timed.writers");

export class Watchdog {
  readonly control: Int32Array = new Int32Array(new SharedArrayBuffer(slots.SLOTS * Int32Array.BYTES_PER_ELEMENT));
  readonly process: NodeJS.Process;
  readonly worker: Worker;

  constructor(process: NodeJS.Process, script: string, data: object) {
    const { width, color } = terminal();
    // With none of the program's flags, variables or streams.
    const env = { COLUMNS: String(width), NO_COLOR: color ? "" : "1" };
    const workerData = { ...data, control: this.control };
    const options = { eval: true, workerData, execArgv: WORKER_FLAGS, env, stdout: true, stderr: true };
    this.process = process;
    this.worker = hidingWorkers(process, () => new (builtin("worker_threads").Worker)(script, options));
    this.worker.on("error", () => setSlot(this.control, slots.STATE, slots.FAILED)).unref();
  }

  /** Node can be built without the inspector, and may one day give a thread no signals. */
  waitUntilListening(): boolean {
    Atomics.wait(this.control, slots.STATE, 0, ANSWER_MS);
    return Atomics.load(this.control, slots.STATE) === slots.LISTENING;
  }

  post(message: ToWatchdog): void {
    this.worker.postMessage(message);
  }

  /** Waits for the answer. If a signal has come that the program does not handle, the program runs no further. */
  ask(request: Request): void {
    const { control } = this;
    const done = Atomics.load(control, slots.REQUESTS_DONE);
    if (Atomics.load(control, slots.STATE) !== slots.LISTENING) return;
    this.post(request);
    Atomics.wait(control, slots.REQUESTS_DONE, done, ANSWER_MS);
  }

  /** The watchdog judges each signal by the handlers that the program had when the signal came. */
  setUnhandled(bits: number): void {
    if (Atomics.load(this.control, slots.UNHANDLED) === slots.LET_GO) return;
    Atomics.store(this.control, slots.UNHANDLED, bits);
    this.ask("check");
  }

  isUnhandled(signal: string): boolean {
    return (this.process as NodeJS.EventEmitter).listeners(signal).length === 0;
  }

  /** `added` is a signal that is about to get a handler. */
  update(added?: string): void {
    const isFatal = (signal: string): boolean => signal !== added && this.isUnhandled(signal);
    this.setUnhandled(SIGNALS.reduce((bits, signal, bit) => bits | (Number(isFatal(signal)) << bit), 0));
  }

  /** Runs `write`, unless the last outputs are being written already. Then it names `next` as the writer. */
  writeAlone(write: () => void, next: number): void {
    const { control } = this;
    if (Atomics.compareExchange(control, slots.WRITER, slots.NOBODY, slots.MAIN_THREAD) === slots.NOBODY) {
      try {
        write();
      } finally {
        setSlot(control, slots.WRITER, next);
      }
    }
  }

  /** Keeps the program from running on while the watchdog ends the process. */
  holdStill(): void {
    Atomics.wait(this.control, slots.WRITER, slots.WATCHDOG, ANSWER_MS);
  }

  /** Joins the watchdog to the process's signals and endings, and gives it each thread's memory. */
  connect(ending: Ending): void {
    const { process } = this;
    const addLastWait = watchLastWait();
    const writeBeforeDeath = (): void => {
      addLastWait();
      writeLast(process, true);
      restoreStdio(process);
    };
    Reflect.defineProperty(process, WRITERS, { value: Reflect.get(process, WRITERS) ?? [] });
    const writers: (() => void)[] = Reflect.get(process, WRITERS);
    writers.push(() => this.writeAlone(writeBeforeDeath, slots.WATCHDOG));
    const onSignal = (): void => {
      for (const write of writers) write();
      this.holdStill();
    };
    Reflect.defineProperty(process, Symbol.for(slots.ON_SIGNAL), { value: onSignal });
    ending.guard = (write) => {
      this.writeAlone(write, slots.NOBODY);
      this.holdStill();
      // A signal that has only just come still ends the process.
      if (Atomics.load(this.control, slots.WRITER) === slots.NOBODY) this.setUnhandled(slots.LET_GO);
    };
    this.update();
    onListenerChange(process, (event, isAdded) => {
      if (typeof event !== "string" || !SIGNALS.includes(event) || !this.isUnhandled(event)) return;
      this.update(isAdded ? event : undefined);
    });
    afterBreakOnSigint(process, queueMicrotask, () => this.ask("listen-again"));
    // Ctrl-C also ends the program's child. The program must not go on to its next step before the watchdog has stopped it.
    const check = (): void => this.ask("check");
    aroundSyncSpawn(process, (request, spawn) => {
      check();
      const result = spawn(request);
      check();
      return result;
    });
    builtin("diagnostics_channel").subscribe("child_process", (message) => {
      check();
      (message as { process: NodeJS.EventEmitter }).process.once("exit", check);
    });
    for (const thread of [shareThread(), ...runningWorkers()]) this.post(thread);
    attach({ workerShared: (thread) => this.post(thread) });
  }
}

const started = shared<{ watchdog?: Watchdog }>("watchdog", {});

/**
 * Starts the process's watchdog, unless it has one, and does not wait for it. Gives nothing on a host that can have none.
 * `listenForExit` has to have run. `timed run` gives a script of its own, which gets `data` in its `workerData`.
 */
export function startWatchdog(process: NodeJS.Process, script?: string, data: object = {}): Watchdog | undefined {
  const ending = endingOf(process);
  // The permission model denies a thread the inspector. Another global of this process may have the watchdog.
  if (!ending || ending.guard || !isNodeItself || "permission" in process || !catchesSignals(process)) {
    return started.watchdog;
  }
  try {
    started.watchdog = new Watchdog(process, script ?? WATCHDOG_SCRIPT, data);
    started.watchdog.connect(ending);
  } catch {
    // The system may have no thread to give, or the program may have frozen `process`.
    started.watchdog?.setUnhandled(slots.LET_GO);
    started.watchdog = undefined;
  }
  return started.watchdog;
}
