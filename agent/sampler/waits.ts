// For how long the event loop waited, by the samples. The loop's own count lacks each wait that a signal has interrupted.
// V8 calls a sample idle during the whole of the loop's poll phase, which also holds native work, such as a TLS handshake.
import type { Profiler } from "node:inspector";

/** A shielded loop takes no sample while it waits, so a gap this long before an idle sample was a wait. */
const LEAST_GAP_MS = 20;
/** The signals themselves keep a waiting thread on a processor for up to this share of the time. */
const SIGNALS_SHARE = 0.05;

export interface Circumstances {
  isShielded: boolean;
  /** Only this much of the profile's end is asked about. */
  keptMs: number;
  /** During the whole profile: the thread's processor time, and its time in `Atomics.wait`. */
  cpuMs: number;
  sleptMs: number;
  /** How often the thread began to wait, or `NaN` where the system does not tell. */
  waits: number;
}

/** A lower bound in a shielded thread, and an estimate in any other. */
export function sampledWaitMs(
  profile: Profiler.Profile,
  { isShielded, keptMs, cpuMs, sleptMs, waits }: Circumstances,
): number {
  const { nodes, samples = [], timeDeltas = [], startTime, endTime } = profile;
  const idleId = nodes.find(({ callFrame }) => callFrame.functionName === "(idle)")?.id;
  const allMs = (endTime - startTime) / 1000;
  let [atMs, pollMs, keptPollMs, pollSamples] = [0, 0, 0, 0];
  for (const [index, id] of samples.entries()) {
    const ms = timeDeltas[index] / 1000;
    atMs += ms;
    if (id !== idleId || (isShielded && ms < LEAST_GAP_MS)) continue;
    pollMs += ms;
    pollSamples++;
    keptPollMs += Math.max(0, Math.min(ms, atMs - (allMs - keptMs)));
  }
  if (isShielded || pollMs <= 0) return keptPollMs;
  const nativeMs = cpuMs - (allMs - pollMs - sleptMs) - pollMs * SIGNALS_SHARE;
  // A busy machine hides native work from the processor time. But a thread that waits has to wait anew after each sample.
  const mostShare = Number.isNaN(waits) ? 1 : waits / pollSamples;
  return keptPollMs * Math.max(0, Math.min(1, 1 - nativeMs / pollMs, mostShare));
}
