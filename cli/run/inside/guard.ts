// The runtime listens for SIGINT and SIGTERM in order to write its figures, and Node calls a listener only between
// two turns of the event loop. A program in a long loop would therefore outlive a signal that used to end it.
// So each process has a watchdog thread, which can interrupt the main thread. This is the main thread's side.
import { Worker } from "node:worker_threads";
import { SAVE, type Save, SIGNALS, type WatchdogData } from "./controls.ts";
import { watchKills } from "./kills.ts";

function startWatchdog(workerData: WatchdogData): Worker | undefined {
  try {
    // With none of the program's flags, variables or streams.
    const options = { workerData, execArgv: [], env: {}, stdout: true, stderr: true };
    const watchdog = new Worker(new URL("./watchdog.cjs", import.meta.url), options);
    watchdog.on("error", () => {}).unref();
    return watchdog;
  } catch {
    return undefined; // Node can be denied threads. The program then runs without one.
  }
}

export function guardProcess(folder: string, startRuntime: () => void): void {
  const handled = new Uint8Array(new SharedArrayBuffer(SIGNALS.length));
  const watchdog = startWatchdog({ folder, handled });
  const events: NodeJS.EventEmitter = process;
  const earlier = events.listeners("exit");
  startRuntime();
  const writers = events.listeners("exit").filter((listener) => !earlier.includes(listener));
  const ours = new Set(SIGNALS.flatMap((signal) => events.listeners(signal)));
  events.on("newListener", (event, listener) => {
    if (SIGNALS.includes(event) && !ours.has(listener)) handled[SIGNALS.indexOf(event)] = 1;
  });

  const save: Save = (signal) => {
    for (const write of writers) write();
    if (!signal) return;
    process.removeAllListeners(signal);
    // Node no longer does this once the signal has had a listener.
    if (process.stdin.isRaw) process.stdin.setRawMode(false);
  };
  Object.defineProperty(process, Symbol.for(SAVE), { value: save });
  watchKills(folder, (notice) => watchdog?.postMessage(notice));
}
