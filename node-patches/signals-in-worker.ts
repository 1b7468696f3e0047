// Node 20 to 26. Node gives signals to the main thread alone, which cannot take one during a long loop. A worker that has
// been started with `--expose-internals` can add the two listeners by which the main thread's `process` gets them.

export const WORKER_FLAGS: string[] = ["--expose-internals"];

/** From now on, `process.on("SIGINT")` works in this worker. `load` is its `require`. */
export function receiveSignals(load: NodeJS.Require): void {
  const { startListeningIfSignal, stopListeningIfSignal } = load("internal/process/signal");
  process.on("newListener", startListeningIfSignal).on("removeListener", stopListeningIfSignal);
}
