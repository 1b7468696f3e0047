// Starts the recording of one thread of the program: the runtime, the profile, and `--after`.
import { createRequire } from "node:module";
import { isMainThread } from "node:worker_threads";
import { attach, emptied, exitWriter, limitGaps, now, reset, startRun } from "../../../runtime/api/agent.ts";
import { ownFile } from "../../../transformer/hosts/own-package.ts";
import { writeNote } from "../roster.ts";
import { startProfile } from "../sampler/profile.ts";
import { runDueTasks, startAlarms, type Task } from "./alarms.ts";
import { offerFigures, Workers } from "./workers.ts";

/** Only a timed call can ring the alarm in a busy thread, and the counted calls before it are forgotten too. */
const MOST_COUNTED_IN_WARM_UP = 16;

function profileTasks(folder: string): Task[] {
  if (process.env.TIMED_PROFILE === "off") return [];
  try {
    return [startProfile()];
  } catch (error) {
    writeNote(folder, process.pid, "unprofiled", (error as Error).message);
    return [];
  }
}

/** The task may be late, but then no timed call has ended since it was due, and the thread has not been idle. */
function forgetTasks(afterMs: number): Task[] {
  if (!(afterMs > now())) return [];
  // A snapshot before that time is empty, and one after it runs the task first.
  const detach = attach({ catchUp: () => now() >= afterMs && runDueTasks(), complete: emptied });
  limitGaps(MOST_COUNTED_IN_WARM_UP);
  function run(): undefined {
    detach();
    limitGaps(undefined);
    reset();
    startRun(afterMs);
  }
  return [{ atMs: afterMs, run }];
}

/** Gives a function that has this thread and its workers write their outputs, as at exit. */
export function startThread(folder: string): () => void {
  createRequire(import.meta.url)(ownFile("runtime.cjs"));
  const writeOutputs = exitWriter(process);
  const tasks = profileTasks(folder);
  // With no profile, the main thread can read all of a stopped worker's figures.
  const workers = isMainThread && tasks.length > 0 ? new Workers() : undefined;
  startRun();
  startAlarms([...forgetTasks(Number(process.env.TIMED_AFTER)), ...tasks]);
  if (!isMainThread) offerFigures(writeOutputs);
  return () => {
    workers?.saveAll();
    writeOutputs();
  };
}
