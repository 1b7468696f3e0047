// A pool's worker sleeps in `Atomics.wait` until it has a task. That is idle time, and in no function's self time.
import { aroundAtomicsWait } from "../node-patches/atomics-wait.ts";
import { addIdle, attach, keepFromSelfTime, now, periodStartMs } from "../runtime/api/agent.ts";

/** `startMs` is set during a sleep, which has been counted up to `countedMs`. */
export const sleep: { totalMs: number; startMs?: number; countedMs: number } = { totalMs: 0, countedMs: 0 };

/** An interrupt can come in the middle of a sleep. */
export function countSleepSoFar(): void {
  if (sleep.startMs === undefined) return;
  const nowMs = now();
  addIdle(nowMs - Math.max(sleep.countedMs, periodStartMs()));
  sleep.totalMs += nowMs - sleep.countedMs;
  sleep.countedMs = nowMs;
}

export function countSleepAsIdle(): void {
  attach({ catchUp: countSleepSoFar });
  aroundAtomicsWait(globalThis.Atomics, (isAsleep) => {
    countSleepSoFar();
    if (sleep.startMs !== undefined) keepFromSelfTime(sleep.countedMs - Math.max(sleep.startMs, periodStartMs()));
    sleep.countedMs = now();
    sleep.startMs = isAsleep ? sleep.countedMs : undefined;
  });
}
