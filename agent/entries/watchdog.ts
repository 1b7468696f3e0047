// The watchdog under `timed run`. Beside taking signals, it hands over copies of every thread's figures as the program
// runs, so that no ending loses them, and has the samples collected before they grow too many.
import fs from "node:fs";
import { createRequire } from "node:module";
import { workerData } from "node:worker_threads";
import { interrupt, now, runningThreads, watch, writeFor } from "../../runtime/api/agent.ts";
import { orUndefined } from "../../transformer/core/or-undefined.ts";
import { type Cause, factsIn, lastCallIn } from "../facts.ts";
import { handOverFigures } from "../hand-over.ts";
import { COLLECT, type Run, slotOf } from "../run.ts";

const TICK_MS = 20;
/** Copies are this far apart, and at first a share of the process's age, since a short program can crash too. */
const COPY = { mostMs: 1000, share: 0.2 };
/**
 * V8 does not say how many nodes its sampler holds, but they lie in the process's memory. After this much growth, which
 * may have other causes, the samples are collected early.
 */
const MOST_GROWTH_BYTES = 2 ** 20;

const { run }: { run: Run } = workerData;

/** The main thread's come last, so that the command can tell by them that it has all. */
function copyFigures(cause: Cause = "copy"): void {
  for (const thread of runningThreads().sort((a, b) => b.threadId - a.threadId))
    handOverFigures(run, thread, cause, {});
}

/** One request at a time, since a thread in a system call takes none. */
function askToCollect(isDue: (slot: number) => boolean): boolean {
  const due = runningThreads().filter(({ threadId }) => run.collectBy[slotOf(threadId)] > 0 && isDue(slotOf(threadId)));
  if (due.length === 0 || Atomics.compareExchange(run.isAsked, 0, 0, 1) !== 0) return false;
  interrupt(
    COLLECT,
    due.map(({ threadId }) => threadId),
  );
  return true;
}

const last = { copyAtMs: 0, rss: Infinity, grownBytes: 0, hasHeardLastCall: false };

function pace(nowMs: number): void {
  const rss = process.memoryUsage.rss();
  last.grownBytes += Math.max(0, rss - last.rss);
  last.rss = rss;
  const hasGrown = last.grownBytes > MOST_GROWTH_BYTES;
  // A thread that makes timed calls, or whose timers run, collects by itself when that is due.
  const isDue = (slot: number): boolean =>
    nowMs > run.collectBy[slot] + TICK_MS / 2 || (hasGrown && nowMs > run.collectFrom[slot]);
  if (askToCollect(isDue)) last.grownBytes = 0;
}

function handOverAll(): void {
  askToCollect(() => true);
  Atomics.wait(run.isAsked, 0, 1, 10 * TICK_MS);
  copyFigures("last-call");
}

function tick(): void {
  const nowMs = now();
  // Node may have no inspector, and the process may have run out of descriptors.
  orUndefined(() => pace(nowMs));
  if (!last.hasHeardLastCall && fs.existsSync(lastCallIn(run.folder))) {
    last.hasHeardLastCall = true;
    handOverAll();
  } else if (nowMs >= last.copyAtMs && fs.existsSync(factsIn(run.folder))) {
    last.copyAtMs = nowMs + Math.min(COPY.mostMs, nowMs * COPY.share);
    copyFigures();
  }
}

watch(createRequire(import.meta.url), {
  standIn(thread) {
    handOverFigures(run, thread, "stand-in", {});
    writeFor(thread, {});
  },
  // A supervisor such as tsx kills a busy program soon after a signal that its handler has not got to.
  onHandledSignal() {
    copyFigures();
    askToCollect(() => true);
  },
});
setInterval(tick, TICK_MS);
