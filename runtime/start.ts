import { env, node } from "./node.ts";
import { applyOutput } from "./outputs/apply.ts";
import { listenForExit } from "./outputs/exit.ts";
import { shareWithMainThread } from "./outputs/workers.ts";
import { registry } from "./registry.ts";
import { start as startWithoutProcess } from "./start.browser.ts";

/** Reads `TIMED` and arranges the output at exit, once in each thread. */
export function start(): void {
  if (registry.started) return;
  if (node) {
    registry.started = true;
    listenForExit(node);
    shareWithMainThread();
  } else startWithoutProcess();
  const list = env("TIMED")?.trim();
  if (!list) return;
  registry.outputIsFixed = true;
  applyOutput(list);
}
