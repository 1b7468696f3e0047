// What the runtime needs from its surroundings, in Node, Bun and Deno. Elsewhere it falls back to the portable forms.
import * as portable from "./host.browser.ts";
import { builtin, env, node, writeFully } from "./node.ts";

export const seeMoreHint = "Set TIMED=log to see every call.";

export function realPerformance(): typeof performance {
  // The fake timers of Jest, Vitest and Sinon may be in place before the runtime loads. They carry a `clock`.
  return node && "clock" in performance ? builtin("perf_hooks").performance : performance;
}

/** Unlike `instanceof`, Node's test runs no Proxy trap and knows promises from other realms. */
export const isPromise: typeof portable.isPromise = builtin("util/types")?.isPromise ?? portable.isPromise;

let stderrIsBroken = false;

/** Bypasses `process.stderr`, which turns a closed pipe into an uncaught error and, in a worker, drops text at exit. */
export function print(text: string): void {
  try {
    if (!node) portable.print(text);
    else if (!stderrIsBroken) writeFully(2, `${text}\n`);
  } catch (error) {
    stderrIsBroken = !(error instanceof RangeError); // After a stack overflow, the next line may well succeed.
  }
}

export function terminal(): portable.Terminal {
  return terminalOf(node && builtin("tty").isatty(2) ? node.stderr : undefined);
}

/** `stream` is absent when the text does not go to a terminal. */
export function terminalOf(stream: NodeJS.WriteStream | undefined): portable.Terminal {
  return {
    width: Number(env("COLUMNS")) || stream?.columns || Infinity,
    color: stream !== undefined && !env("NO_COLOR") && env("TERM") !== "dumb",
  };
}

export function createSinkContext(): portable.SinkContext | undefined {
  if (!node) return undefined;
  const { AsyncLocalStorage } = builtin("async_hooks");
  return new AsyncLocalStorage<true>();
}

export function threadName(): string | undefined {
  if (!node) return undefined;
  const { isMainThread, threadId } = builtin("worker_threads");
  if (!isMainThread) return `worker thread ${threadId}`;
  // A cluster worker has a channel to its primary. Asking that first spares other programs a large module.
  return node.send && (builtin("cluster") as { isWorker?: boolean }).isWorker
    ? `cluster worker ${node.pid}`
    : undefined;
}
