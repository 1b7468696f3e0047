// Hears of a thread's exit, and of its workers, with no listener that the program could see or remove.
import { subscribe } from "node:diagnostics_channel";
import { isMainThread, type Worker } from "node:worker_threads";
import { whenExitBegins } from "../node-patches/hidden-exit-listener.ts";
import type { Events } from "../runtime/api/agent.ts";
import type { Run } from "./run.ts";
import { leaveMainThread } from "./workers.ts";

export function unseenEvents(run: Run): Events {
  return {
    beforeExit: (process, listen) =>
      whenExitBegins(process, () => {
        if (!isMainThread) leaveMainThread(run);
        listen();
      }),
    onWorker: (_, watch) => subscribe("worker_threads", (message) => watch((message as { worker: Worker }).worker)),
  };
}
