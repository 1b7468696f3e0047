// The idle time of a worker that is stopped before it can read its own.
import type { Worker } from "node:worker_threads";
import { now } from "../../platform/clock.ts";
import { isNodeItself } from "../../platform/node.ts";
import type { Usage } from "../../platform/usage.ts";

/** Node gives the idle time only until the worker is stopped, and has no event for that. So `terminate` is wrapped. */
export function idleReader(worker: Worker): () => Usage {
  if (!isNodeItself) return () => ({});
  let atStop: { nowMs: number; idleMs: number } | undefined;
  // The id is -1 once the worker has ended, as from lack of memory.
  const read = (): number | undefined =>
    worker.threadId < 0 ? undefined : worker.performance.eventLoopUtilization().idle;
  const own = Object.getOwnPropertyDescriptor(worker, "terminate")?.value;
  function terminate(this: Worker, ...args: []): Promise<number> {
    const idleMs = read();
    if (idleMs !== undefined) atStop ??= { nowMs: now(), idleMs };
    return (own ?? Object.getPrototypeOf(worker).terminate).apply(this, args);
  }
  Reflect.defineProperty(worker, "terminate", { value: terminate, writable: true, configurable: true });
  return () => ({ idleMs: atStop ? atStop.idleMs + (now() - atStop.nowMs) : read() });
}
