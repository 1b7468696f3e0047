// What the runtime needs from its surroundings, in Node, Bun and Deno. Other hosts get the functions of `host.browser.ts`.
import { uncheckedNow as nodesNow } from "../../node-patches/unchecked-now.ts";
import type { Terminal } from "../text/format.ts";
import { writeFully } from "./files.ts";
import * as portable from "./host.browser.ts";
import { builtin, capture, env, isNodeItself, isWorkerThread, node } from "./node.ts";
import { shared } from "./shared.ts";

export const seeMoreHint = "Set TIMED=log to see every call.";

export function realPerformance(): typeof performance | undefined {
  const global = portable.realPerformance();
  // The fake timers of Jest, Vitest and Sinon may be in place before the runtime loads. They carry a `clock`.
  return node && (!global?.now || "clock" in global) ? builtin("perf_hooks").performance : global;
}

export const uncheckedNow: typeof nodesNow = isNodeItself ? nodesNow : portable.uncheckedNow;

const types = builtin("util/types");

/** Unlike `instanceof`, Node's test runs no Proxy trap and knows promises from other realms. */
export const isPromise: typeof portable.isPromise = types?.isPromise ?? portable.isPromise;

export const isProxy: typeof portable.isProxy = types?.isProxy ?? portable.isProxy;

export function isBuiltInIterable(value: object): boolean {
  if (!types || Array.isArray(value)) return Array.isArray(value);
  return types.isMap(value) || types.isSet(value) || types.isMapIterator(value) || types.isSetIterator(value);
}

/** Bypasses `process.stderr`, which turns a closed pipe into an uncaught error and, in a worker, drops text at exit. */
export function print(text: string): void {
  try {
    if (node) writeFully(2, `${text}\n`);
    else portable.print(text);
  } catch {
    // Standard error is closed, so the failure cannot be reported.
  }
}

export function terminal(): Terminal {
  return terminalOf(node && builtin("tty").isatty(2) ? node.stderr : undefined);
}

/** `stream` is absent when the text does not go to a terminal. */
export function terminalOf(stream: NodeJS.WriteStream | undefined): Terminal {
  return {
    width: Number(env("COLUMNS")) || stream?.columns || Infinity,
    color: stream !== undefined && !env("NO_COLOR") && env("TERM") !== "dumb",
    isTerminal: stream !== undefined,
  };
}

export function threadName(): string | undefined {
  if (!node) return undefined;
  if (isWorkerThread()) return `worker thread ${builtin("worker_threads").threadId}`;
  // A cluster worker has a channel to its primary. Asking that first spares other programs a large module.
  return node.send && (builtin("cluster") as { isWorker?: boolean }).isWorker
    ? `cluster worker ${node.pid}`
    : undefined;
}

const timers = shared(
  "timers",
  capture(builtin("timers"), ["setInterval", "clearInterval", "setImmediate", "setTimeout"]),
);

/**
 * The timer does not keep the process alive. Never call this during a timed call: a stack overflow before `unref`
 * would leave one that does.
 */
export function repeat(tick: () => void, ms: number): () => void {
  if (!node) return portable.repeat(tick, ms);
  // A test would count a fake timer among its own, and never finish running them all.
  if ("clock" in timers.setInterval) return () => {};
  const timer = timers.setInterval(tick, ms).unref();
  return () => timers.clearInterval(timer);
}

/** Keeps the process alive for one more turn of the event loop. */
export function turnLoop(): void {
  timers.setImmediate(() => {});
}

/** The task keeps no process alive. An idle event loop does not turn for such a task, so a timer wakes the loop. */
export function onNextTurn(task: () => void): void {
  if ("clock" in timers.setImmediate) return;
  timers.setImmediate(task).unref();
  timers.setTimeout(() => {}).unref();
}

/** Unlike the portable form, the host's function makes no promise that the program's async hooks would see. */
export const queueMicrotask: typeof portable.queueMicrotask =
  node && globalThis.queueMicrotask && !("clock" in globalThis.queueMicrotask)
    ? globalThis.queueMicrotask
    : portable.queueMicrotask;

const nextTick = node?.nextTick && !("clock" in node.nextTick) ? node.nextTick : queueMicrotask;

/** Runs the task once no microtask is left. A tick that was queued outside a microtask would run before them. */
export function afterMicrotasks(task: () => void): void {
  queueMicrotask(() => nextTick(task));
}
