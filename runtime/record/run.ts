// The thread's time since its figures began.
import type { Run } from "../model/types.ts";
import { now } from "../platform/clock.ts";
import { readUsage } from "../platform/usage.ts";
import { CPU_AT_START, IDLE_AT_START, memory, PERIOD_START } from "./memory.ts";
import type { Recorded } from "./read.ts";

/** `sinceMs` may lie in the past if the thread has been working ever since. */
export function startRun(sinceMs: number = now()): void {
  const { idleMs = 0, cpuMs = 0 } = readUsage();
  memory.floats[PERIOD_START] = sinceMs;
  memory.floats[IDLE_AT_START] = idleMs;
  memory.floats[CPU_AT_START] = cpuMs - (now() - sinceMs);
}

export function periodStartMs(): number {
  return memory.floats[PERIOD_START];
}

/** The idle time since the figures began. */
export function runIdleMs(): number {
  return (readUsage().idleMs ?? 0) - memory.floats[IDLE_AT_START];
}

/** For idle time that the event loop has not counted. */
export function addIdle(ms: number): void {
  memory.floats[IDLE_AT_START] -= ms;
}

export function readRun({ floats, nowMs, usage: { idleMs, cpuMs } }: Recorded): Run | undefined {
  if (idleMs === undefined) return undefined;
  const wallMs = Math.max(0, nowMs - floats[PERIOD_START]);
  return {
    wallMs,
    idleMs: Math.min(wallMs, Math.max(0, idleMs - floats[IDLE_AT_START])),
    ...(cpuMs !== undefined && { cpuMs: Math.max(0, cpuMs - floats[CPU_AT_START]) }),
  };
}
