// A worker that is given an environment of its own does not load the agent, and the report has to say so.
import { threadId } from "node:worker_threads";
import { attach, now } from "../runtime/api/agent.ts";
import { writeNote } from "./roster.ts";
import { type Run, slotOf } from "./run.ts";
import { onWorker } from "./workers.ts";

/** A worker that is younger may not have come as far as its preloads. */
const MOST_START_MS = 2000;

export function watchForUntimedWorkers({ folder, hasAgent }: Run): void {
  const startTimes = new Map<number, number>();
  function check(id: number, hasRun: boolean): void {
    const isOld = now() - Number(startTimes.get(id)) > MOST_START_MS;
    if ((hasRun || isOld) && !hasAgent[slotOf(id)]) writeNote(folder, process.pid, "untimed-child");
  }
  hasAgent[slotOf(threadId)] = 1;
  onWorker((worker) => {
    const id = worker.threadId;
    let hasGoneOnline = false;
    startTimes.set(id, now());
    worker.prependOnceListener("online", () => {
      hasGoneOnline = true;
    });
    worker.prependOnceListener("exit", (status) => {
      check(id, status === 0 && hasGoneOnline);
      startTimes.delete(id);
    });
  });
  attach({ beforeEnd: () => startTimes.forEach((_, id) => void check(id, false)) });
}
