// Starts a thread's sampler, and has it stop before it could change what the program does.
import { threadId, type Worker } from "node:worker_threads";
import { correctUtilization } from "../../node-patches/idle-time-reads.ts";
import { offTheClock } from "../../runtime/api/agent.ts";
import type { Conflict } from "../facts.ts";
import { writeNote } from "../roster.ts";
import { IDLE_READ, type Run, slotOf } from "../run.ts";
import { waitUntil } from "../wait.ts";
import type { Workers } from "../workers.ts";
import { correctOwnIdleTime, onConflict } from "./conflicts.ts";
import { Profile } from "./profile.ts";
import { isShielded, usesSignal } from "./shield.ts";

/** A worker that is in a native call cannot be interrupted. */
const MOST_STOP_MS = 500;

export function startProfile(run: Run): Profile | undefined {
  if (process.env.TIMED_PROFILE === "off") return undefined;
  if (Atomics.load(run.idleReads, slotOf(threadId)) === IDLE_READ.wanted)
    return void writeNote(run.folder, process.pid, "idle-read");
  let profile: Profile;
  try {
    profile = new Profile(run, isShielded);
  } catch (error) {
    return void writeNote(run.folder, process.pid, "unprofiled", (error as Error).message);
  }
  const stop = (conflict: Conflict): void => offTheClock(() => profile.stop(conflict));
  if (usesSignal) onConflict(stop);
  if (!isShielded) {
    // A worker's loop is running before its preloads do, and would count our start as the program's work.
    profile.lostIdle.totalMs += performance.eventLoopUtilization().active;
    correctOwnIdleTime(() => {
      stop("idle-read");
      return profile.lostIdle.totalMs;
    });
  }
  return profile;
}

/** Only the main thread has `workers`, and can interrupt one. Any other worker stops at its next collection. */
export function correctWorkerIdleTime(worker: Worker, { idleReads, lostIdleMs }: Run, workers?: Workers): void {
  const id = worker.threadId;
  const slot = slotOf(id);
  if (!usesSignal) return;
  correctUtilization(worker.performance, () => {
    const isFirst = Atomics.compareExchange(idleReads, slot, IDLE_READ.none, IDLE_READ.wanted) === IDLE_READ.none;
    const hasStopped = (): boolean => Atomics.load(idleReads, slot) === IDLE_READ.allowed;
    if (isFirst && workers?.interruptToCollect(id)) offTheClock(() => waitUntil(hasStopped, MOST_STOP_MS));
    return lostIdleMs[slot];
  });
}
