// Records one thread of the program, and hands its facts over when it ends.
import { isMainThread } from "node:worker_threads";
import {
  attach,
  catchUp,
  emptied,
  limitGaps,
  now,
  offTheClock,
  readUsage,
  reset,
  shareThread,
  stack,
  startRun,
  watchOpenCalls,
  writeLast,
} from "../runtime/api/agent.ts";
import type { Snapshot } from "../runtime/model/types.ts";
import { moveAlarm, startAlarms, type Task } from "./alarms.ts";
import type { Cause } from "./facts.ts";
import { factsFile, handOverFigures } from "./hand-over.ts";
import { awaitAnswer } from "./question.ts";
import { writeNote } from "./roster.ts";
import { COLLECT, type Run } from "./run.ts";
import type { Profile } from "./sampler/profile.ts";
import { isUnsafeInterrupt } from "./sampler/stacks.ts";
import { correctWorkerIdleTime, startProfile } from "./sampler/start.ts";
import { countSleepAsIdle } from "./sleep.ts";
import { onWorker, serveMainThread, Workers } from "./workers.ts";

/** Only a timed call can ring the alarm in a busy thread, and the counted calls before it are forgotten too. */
const MOST_COUNTED_IN_WARM_UP = 16;
const UPDATE_MS = 1000;

/** The task may be late, but then no timed call has ended since it was due, and the thread has not been idle. */
function forgetTasks(afterMs: number): Task[] {
  if (!(afterMs > now())) return [];
  const task = { atMs: afterMs, run };
  // A snapshot before that time is empty, and one after it runs the task first.
  const detach = attach({ catchUp: () => now() >= afterMs && run(), complete: emptied });
  const trimOpenCalls = watchOpenCalls();
  limitGaps(MOST_COUNTED_IN_WARM_UP);
  function run(): void {
    task.atMs = Infinity;
    detach();
    limitGaps(undefined);
    reset();
    startRun(afterMs);
    trimOpenCalls(afterMs);
  }
  return [task];
}

/** For a process with no watchdog to copy the figures. */
function updateTask(update: () => void): Task {
  const task = { atMs: now() + UPDATE_MS, run };
  function run(): void {
    update();
    task.atMs = now() + UPDATE_MS;
  }
  return task;
}

/** Collects in the middle of any JavaScript. Where that is not safe, the alarm or a later interrupt does it. */
function collectInInterrupt(profile: Profile | undefined, handler: CallableFunction): void {
  if (!profile) return;
  if (stack.isOffTheClock || isUnsafeInterrupt(handler)) profile.atMs = 0;
  else offTheClock(() => profile.run());
  moveAlarm();
}

/** Call it once the runtime has started. */
export function startThread(run: Run, hasWatchdog: boolean): void {
  const profile = startProfile(run);
  // With no profile, the main thread can read all of a stopped worker's facts.
  const workers = isMainThread && profile ? new Workers(run) : undefined;
  onWorker((worker) => correctWorkerIdleTime(worker, run, workers));
  if (!isMainThread) countSleepAsIdle();

  function handOverAll(cause: Cause): number | undefined {
    catchUp();
    return offTheClock(() => {
      profile?.collect(cause === "end");
      return handOverFigures(run, shareThread(), cause, readUsage());
    });
  }

  function ask(measured: Snapshot): Snapshot {
    const number = handOverAll("question");
    const file = number !== undefined && factsFile(run, shareThread().threadId, number, "answer");
    return (file && offTheClock(() => awaitAnswer(run.folder, file))) || measured;
  }

  shareThread();
  attach({
    ...(profile && { complete: ask }),
    beforeEnd: (isInInterrupt) => workers?.saveAll(!isInInterrupt),
    standIn: (thread, usage) => void offTheClock(() => handOverFigures(run, thread, "stand-in", usage)),
    write(occasion) {
      if (occasion !== "exit") return;
      if (isMainThread) writeNote(run.folder, process.pid, "ended");
      handOverAll("end");
    },
  });
  startRun();
  const updates = hasWatchdog ? [] : [updateTask(() => handOverAll("update"))];
  startAlarms([...forgetTasks(Number(process.env.TIMED_AFTER)), ...(profile ? [profile] : []), ...updates]);

  function collect(threadIds: number[]): void {
    workers?.askToCollect(threadIds);
    if (threadIds.includes(0)) collectInInterrupt(profile, collect);
    run.isAsked[0] = 0;
    Atomics.notify(run.isAsked, 0);
  }
  if (isMainThread) Reflect.defineProperty(process, Symbol.for(COLLECT), { value: collect });
  else
    serveMainThread(run, {
      end: () => writeLast(process, true),
      collect: (handler) => collectInInterrupt(profile, handler),
    });
}
