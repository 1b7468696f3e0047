// Gives the run back the idle time that its event loop has forgotten.
import fs from "node:fs";
import type { Profiler } from "node:inspector";
import { addIdle, periodStartMs, runIdleMs } from "../../runtime/api/agent.ts";
import { orUndefined } from "../../transformer/core/or-undefined.ts";
import { sleep } from "../sleep.ts";
import { sampledWaitMs } from "./waits.ts";

const threadUsage: (() => NodeJS.CpuUsage) | undefined = Reflect.get(process, "threadCpuUsage")?.bind(process);

const readOfThread = (name: string): string =>
  orUndefined(() => fs.readFileSync(`/proc/thread-self/${name}`, "latin1")) ?? "";

/** Before Node 22.19, only Linux tells. Elsewhere it is 0, and native work in the poll phase counts as idle. */
function threadCpuMs(): number {
  const usage = threadUsage?.();
  return usage ? (usage.user + usage.system) / 1000 : Number.parseInt(readOfThread("schedstat"), 10) / 1e6 || 0;
}

/** A sandbox may keep the count at 0. */
const threadWaits = (): number =>
  Number(/^voluntary_ctxt_switches:\s+(\d+)/m.exec(readOfThread("status"))?.[1]) || Number.NaN;

interface Counters {
  periodStartMs: number;
  idleMs: number;
  sleptMs: number;
  cpuMs: number;
  waits: number;
}

export class LostIdle {
  /** What the program's own readings of idle time are to be raised by. */
  totalMs = 0;
  private readonly isShielded: boolean;
  private last: Counters;

  constructor(isShielded: boolean) {
    this.isShielded = isShielded;
    this.last = this.read();
  }

  private read(): Counters {
    const [cpuMs, waits] = this.isShielded ? [0, 0] : [threadCpuMs(), threadWaits()];
    return { periodStartMs: periodStartMs(), idleMs: runIdleMs(), sleptMs: sleep.totalMs, cpuMs, waits };
  }

  /** Takes each profile in turn. Gives how long the loop waited in the part of it that the thread's figures cover. */
  add(profile: Profiler.Profile, endMs: number): number {
    const { last, isShielded } = this;
    const current = this.read();
    const [cpuMs, sleptMs, waits] = (["cpuMs", "sleptMs", "waits"] as const).map((name) => current[name] - last[name]);
    const earlierMs = current.periodStartMs === last.periodStartMs ? last.idleMs : 0;
    const countedMs = Math.max(0, current.idleMs - earlierMs - sleptMs);
    const keptMs = endMs - current.periodStartMs;
    const lostMs = Math.max(0, sampledWaitMs(profile, { isShielded, keptMs, cpuMs, sleptMs, waits }) - countedMs);
    addIdle(lostMs);
    this.totalMs += lostMs;
    this.last = { ...current, idleMs: current.idleMs + lostMs };
    return countedMs + lostMs;
  }
}
