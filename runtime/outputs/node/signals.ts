// Writes the outputs on SIGINT and SIGTERM, and then lets the signal do just what it would have done.
import { queueMicrotask, turnLoop } from "../../platform/host.ts";
import { builtin, node } from "../../platform/node.ts";
import { writeOutputs } from "../write.ts";
import { restoreStdio } from "./stdio.ts";
import { refuse } from "./system.browser.ts";

/** Marks the listener of every copy, so that two copies do not keep moving ahead of each other. */
const OURS = Symbol.for("ts-timed.signal");

const NUMBERS = { SIGINT: 2, SIGTERM: 15 };

/** Returns the function that removes the listeners. */
function writeOn(signal: keyof typeof NUMBERS, process: NodeJS.Process): () => void {
  const { kill } = process;
  let wanted = true;
  const isUnhandled = (): boolean => process.listeners(signal).every((listener) => listener === onSignal);
  // Our listener has to run first: a `once` handler that has run is no longer listed, and the signal would seem unhandled.
  function moveFirst(): void {
    if (!wanted) return;
    const isListed = process.listeners(signal).includes(onSignal);
    process.prependListener(signal, onSignal);
    if (isListed) process.off(signal, onSignal); // Node removes the last of the two.
  }
  function onNewListener(event: string | symbol, listener: object): void {
    if (event === signal && !(OURS in listener)) queueMicrotask(moveFirst);
  }
  function writeAndStepAside(isFatal: boolean): void {
    writeOutputs(isFatal ? "exit" : "signal");
    // Some handlers kill the process only if no other is listening, so they must not see this one.
    process.off(signal, onSignal);
    queueMicrotask(moveFirst);
    if (isFatal) restoreStdio(process);
  }
  function onSignal(_name: unknown, number?: unknown): void {
    // The program's own `process.emit(signal)` passes no number, and kills nothing.
    const isFatal = number !== undefined && isUnhandled();
    writeAndStepAside(isFatal);
    if (isFatal) kill.call(process, process.pid, signal);
  }
  // A program that sends itself the signal, as a handler does after its clean-up, expects to run no further.
  process.kill = (pid, sent) => {
    const isThis = pid === process.pid && ((sent ?? "SIGTERM") === signal || sent === NUMBERS[signal]);
    if (wanted && isThis && isUnhandled()) writeAndStepAside(true);
    return kill.call(process, pid, sent);
  };
  Object.assign(onSignal, { [OURS]: true });
  moveFirst();
  process.on("newListener", onNewListener);
  return () => {
    wanted = false;
    process.off(signal, onSignal).off("newListener", onNewListener);
  };
}

/**
 * A signal reaches its listener only when the event loop turns, so one that came during the program's last synchronous
 * work would be lost. A `beforeExit` listener could ask for that turn, but the program's own would then run twice.
 */
function turnLoopBeforeExit(process: NodeJS.Process): () => void {
  const emit = process.emit as (...args: unknown[]) => boolean;
  let wanted = true;
  let hasTurned = false;
  process.emit = function (this: unknown, ...args: unknown[]) {
    if (args[0] === "beforeExit" && wanted) {
      hasTurned = !hasTurned;
      if (hasTurned) return turnLoop();
    }
    return emit.apply(this, args);
  } as typeof process.emit;
  return () => {
    wanted = false;
  };
}

/** A signal waits for synchronous work to end. The signal is lost if that work calls `process.exit()` or throws uncaught. */
export function startSignals(): () => void {
  const process = node ?? refuse();
  if (!builtin("worker_threads").isMainThread) return () => {};
  const removers = [writeOn("SIGINT", process), writeOn("SIGTERM", process), turnLoopBeforeExit(process)];
  return () => {
    for (const remove of removers) remove();
  };
}
