import { now } from "../runtime/api/agent.ts";

const NEVER_CHANGED = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));

/** Blocks the thread. The inspector still runs a session's listeners, and the watchdog's requests, during the wait. */
export function waitUntil(isDone: () => boolean, mostMs: number): void {
  // A test may have stopped the clock, so the turns are counted too.
  for (let turns = mostMs, deadline = now() + mostMs; !isDone() && turns-- > 0 && now() < deadline; ) {
    Atomics.wait(NEVER_CHANGED, 0, 0, 1);
  }
}
