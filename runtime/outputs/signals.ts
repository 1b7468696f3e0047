import { builtin } from "../node.ts";
import type { Output } from "../registry.ts";
import { rescueWorkers } from "./workers.ts";
import { writeOutputs } from "./write.ts";

/** Writes first, then steps aside, so that the signal does just what it would have done. Returns the remover. */
function writeOn(signal: NodeJS.Signals, process: NodeJS.Process): () => void {
  let wanted = true;
  function listen(): void {
    if (wanted) process.prependListener(signal, onSignal);
  }
  function onSignal(): void {
    writeOutputs("signal");
    rescueWorkers();
    // Some handlers kill the process only if no other is listening, so they must not see this one.
    process.off(signal, onSignal);
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
    else process.nextTick(listen);
  }
  listen();
  return () => {
    wanted = false;
    process.off(signal, onSignal);
  };
}

export function signalsOutput(process: NodeJS.Process): Output {
  if (!builtin("worker_threads").isMainThread) return {};
  const removers = [writeOn("SIGINT", process), writeOn("SIGTERM", process)];
  return {
    close() {
      for (const remove of removers) remove();
    },
  };
}
