// Starts the recording of one thread of the program: the runtime, the profile, and `--after`.
import { createRequire } from "node:module";
import { isMainThread } from "node:worker_threads";
import { watching } from "../../../runtime/calls/watching.ts";
import { now } from "../../../runtime/platform/clock.ts";
import { startRun } from "../../../runtime/record/run.ts";
import { live, reset } from "../../../runtime/record/snapshot.ts";
import { ownFile } from "../../../transformer/hosts/own-package.ts";
import { writeNote } from "../roster.ts";
import { startProfile } from "../sampler/profile.ts";
import { runDueTasks, startAlarms, type Task } from "./alarms.ts";
import { offerFigures, Workers } from "./workers.ts";

/** Only a timed call can ring the alarm in a busy thread, and the counted calls before it are forgotten too. */
const MOST_COUNTED_IN_WARM_UP = 16;

/** Gives a function that does what the runtime does at exit. */
function startRuntime(): () => void {
  const events: NodeJS.EventEmitter = process;
  const earlier = events.listeners("exit");
  createRequire(import.meta.url)(ownFile("runtime.cjs"));
  const writers = events.listeners("exit").filter((listener) => !earlier.includes(listener));
  return () => {
    for (const write of writers) write();
  };
}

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
  const { take } = live;
  if (!take || !(afterMs > now())) return [];
  live.take = () => {
    if (now() < afterMs)
      return { format: 1, functions: [], run: { wallMs: 0, idleMs: 0 }, ...(live.addProfile && { profile: [] }) };
    runDueTasks();
    return take();
  };
  watching.mostCounted = MOST_COUNTED_IN_WARM_UP;
  function run(): undefined {
    watching.mostCounted = undefined;
    reset();
    startRun(afterMs);
  }
  return [{ atMs: afterMs, run }];
}

/** Gives a function that has this thread and its workers write their outputs, as at exit. */
export function startThread(folder: string): () => void {
  const writeOutputs = startRuntime();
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
