import { env, node } from "./node.ts";
import { applyOutput } from "./outputs/apply.ts";
import { rescueWorkers, shareWithMainThread, tellMainThreadDone, watchWorker } from "./outputs/workers.ts";
import { writeOutputs } from "./outputs/write.ts";
import { registry } from "./registry.ts";
import { start as startWithoutProcess } from "./start.browser.ts";

function onExit(): void {
  rescueWorkers();
  writeOutputs("exit");
  tellMainThreadDone();
}

/** The program's own exit handlers may call timed functions, so ours moves behind each new one. */
function listenForExit(process: NodeJS.Process): void {
  process.on("exit", onExit);
  (process as NodeJS.EventEmitter).on("newListener", async (event, listener) => {
    if (event !== "exit" || listener === onExit) return;
    await undefined; // The new handler is not in the list yet.
    if (process.listeners("exit").includes(onExit)) process.off("exit", onExit).on("exit", onExit);
  });
}

/** Reads `TIMED` and arranges the output at exit, once in each thread. */
export function start(): void {
  if (registry.started) return;
  if (node) {
    registry.started = true;
    listenForExit(node);
    node.on("worker", watchWorker);
    shareWithMainThread();
  } else startWithoutProcess();
  const list = env("TIMED")?.trim();
  if (!list) return;
  registry.outputIsFixed = true;
  applyOutput(list);
}
