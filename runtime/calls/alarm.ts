// Work that is due at a time, in a thread that may be too busy for its timers. An `ObservedCall` checks the alarm whenever
// it reads the clock to end a stretch. No record is half written at that moment, so the work may reset the figures.
import { shared } from "../platform/shared.ts";

export const alarm: { atMs: number; ring(): void } = shared("alarm", { atMs: Infinity, ring() {} });

/** Replaces the thread's one alarm. `ring` has to set the next alarm, and must not throw. */
export function setAlarm(atMs: number, ring: () => void): void {
  Object.assign(alarm, { atMs, ring });
}
