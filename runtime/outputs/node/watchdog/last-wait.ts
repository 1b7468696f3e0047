// A signal interrupts the event loop's wait, and libuv then forgets how long that wait had lasted. For a server that is
// stopped, that may be most of its run, which would count as work.
import { now } from "../../../platform/clock.ts";
import { repeat } from "../../../platform/host.ts";
import { readUsage } from "../../../platform/usage.ts";
import { addIdle } from "../../../record/run.ts";

/** A timer ends each wait after this time. */
const LONGEST_WAIT_MS = 1000;

function read(): { nowMs: number; idleMs: number; cpuMs: number } {
  const { idleMs = 0, cpuMs = 0 } = readUsage();
  return { nowMs: now(), idleMs, cpuMs };
}

/** Gives the function that adds the forgotten wait to the run's idle time: the time since the timer that used no CPU. */
export function watchLastWait(): () => void {
  let last = read();
  repeat(() => {
    last = read();
  }, LONGEST_WAIT_MS);
  return () => {
    const { nowMs, idleMs, cpuMs } = read();
    const wallMs = nowMs - last.nowMs;
    // A thread whose timer is overdue was not waiting.
    if (wallMs > LONGEST_WAIT_MS * 1.1) return;
    addIdle(Math.max(0, wallMs - (idleMs - last.idleMs) - (cpuMs - last.cpuMs)));
  };
}
