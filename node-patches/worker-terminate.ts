// Node 20 to 26. A worker that is terminated gets no event, and its parent gets none until the worker's idle time and
// its profile have gone.
import type { Worker } from "node:worker_threads";

/** Calls `onStop` before each `terminate()` of this worker. */
export function beforeTerminate(worker: Worker, onStop: () => void): void {
  const earlier = Object.getOwnPropertyDescriptor(worker, "terminate")?.value;
  function terminate(this: Worker, ...args: []): Promise<number> {
    onStop();
    return (earlier ?? Object.getPrototypeOf(worker).terminate).apply(this, args);
  }
  Reflect.defineProperty(worker, "terminate", { value: terminate, writable: true, configurable: true });
}
