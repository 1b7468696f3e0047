// Work that is due at a time, in a thread that may be too busy for its timers. A timed call checks the alarm when it reads
// the clock to end. No record is half written at that moment, so the work may reset the figures.
import { now } from "../platform/clock.ts";
import { shared } from "../platform/shared.ts";

const alarm: { atMs: number; ring?(): void } = shared("alarm", { atMs: Infinity });

/** Replaces the thread's one alarm. `ring` has to set the next alarm, and must not throw. */
export function setAlarm(atMs: number, ring: () => void): void {
  Object.assign(alarm, { atMs, ring });
}

/** Reads the clock, after any work that is due. */
export function nowAfterAlarm(): number {
  const nowMs = now();
  if (nowMs < alarm.atMs) return nowMs;
  alarm.ring?.();
  return now();
}
