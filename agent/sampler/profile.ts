// Samples this thread, and hands the samples over with the facts that the command needs to read them.
import { threadId } from "node:worker_threads";
import {
  allowStandingDown,
  attach,
  endStandingDown,
  now,
  offTheClockMs,
  periodStartMs,
  readUsage,
  recording,
} from "../../runtime/api/agent.ts";
import { placeOf } from "../../runtime/model/tree.ts";
import { hasOwnHooksThread } from "../../transformer/hosts/node/hook-chain.ts";
import { reported } from "../../transformer/hosts/node/own-time.ts";
import { scriptName } from "../../transformer/hosts/script-name.ts";
import type { Task } from "../alarms.ts";
import type { Batch, Conflict, Head, Period } from "../facts.ts";
import { cpuMs, factsFile, handOver } from "../hand-over.ts";
import { writeNote } from "../roster.ts";
import { IDLE_READ, type Run, slotOf } from "../run.ts";
import { countSleepSoFar } from "../sleep.ts";
import { LostIdle } from "./lost-idle.ts";
import { mapOf } from "./maps.ts";
import { earlyWaitMs, FIRST_PACE, INTERVAL_MS, nextPace } from "./pace.ts";
import { mayCollectOften, type Sampler, startSampler, type Taken } from "./session.ts";
import { headAbove } from "./stacks.ts";

/** The task that collects the samples when they are due. */
export class Profile implements Task {
  atMs = Infinity;
  readonly lostIdle: LostIdle;
  private readonly runInfo: Run;
  private readonly slot = slotOf(threadId);
  private readonly sampler: Sampler = startSampler();
  private readonly stoodDown = allowStandingDown();
  private pace = FIRST_PACE;
  private isStopped = false;
  private hasConflict = false;
  /** The clock, and the time off it, after the last collection. */
  private since = { nowMs: now(), ownMs: offTheClockMs() };
  // What has been handed over, and what has yet to be.
  private batches = 0;
  private stoodDownCount = 0;
  private readonly urls = new Set<string>();
  private readonly mappedScripts = new Set<string>();
  private heads: Head[] = [];
  private offTimes: Period[] = [];

  /** It throws if the sampler cannot be had. */
  constructor(run: Run, isShielded: boolean) {
    this.runInfo = run;
    this.lostIdle = new LostIdle(isShielded);
    this.schedule();
    attach({
      register: (descriptor, site) => {
        const head = !this.isStopped && headAbove(site);
        if (head) this.heads.push({ ...head, place: placeOf(descriptor) });
        if (head && descriptor.source) this.mappedScripts.add(scriptName(head.script));
      },
      catchUp: () => this.noteSwitch(),
    });
  }

  private noteSwitch(): void {
    const open = this.offTimes.find(({ toMs }) => toMs === undefined);
    if (recording.isOn && open) open.toMs = now();
    else if (!recording.isOn && !open) this.offTimes.push({ fromMs: now() });
  }

  private schedule(): void {
    const fromMs = mayCollectOften && !this.isStopped ? now() : Infinity;
    this.atMs = this.runInfo.collectBy[this.slot] = fromMs + this.pace.waitMs;
    this.runInfo.collectFrom[this.slot] = fromMs + earlyWaitMs(this.pace);
  }

  private handOver({ profile, endMs }: Taken, intervalMs: number): void {
    const maps: Batch["maps"] = [];
    for (const url of new Set(profile.nodes.map(({ callFrame }) => callFrame.url))) {
      const map = !this.urls.has(url) && this.urls.add(url) && mapOf(url, this.mappedScripts);
      if (map) maps.push([url, map]);
    }
    const { heads, offTimes } = this;
    countSleepSoFar();
    const batch: Batch = {
      ...{ profile, intervalMs, endMs, hasConflict: this.hasConflict, cpuMs: cpuMs(), periodStartMs: periodStartMs() },
      ...{ waitedMs: this.lostIdle.add(profile, endMs), loopIdleMs: readUsage().idleMs ?? 0 },
      ...{ offTimes, heads, maps, hooksMs: reported.ms, hasOwnHooksThread: hasOwnHooksThread() },
      stoodDown: [...this.stoodDown].slice(this.stoodDownCount),
    };
    if (!handOver(factsFile(this.runInfo, threadId, this.batches, "samples"), batch)) return;
    this.batches++;
    this.stoodDownCount = this.stoodDown.size;
    this.heads = [];
    this.offTimes = offTimes.filter(({ toMs }) => toMs === undefined);
  }

  /** With `isLast`, the sampler stays off. Its signal would outlive an `execve`, and end the new program. */
  collect(isLast: boolean): void {
    if (this.isStopped) return;
    try {
      this.isStopped = isLast;
      const taken = this.sampler.take(isLast);
      const [periodMs, ownMs] = [taken.endMs - this.since.nowMs, offTheClockMs() - this.since.ownMs];
      const { nodes, samples = [] } = taken.profile;
      const idle = nodes.find(({ callFrame }) => callFrame.functionName === "(idle)")?.hitCount ?? 0;
      const { intervalMs } = this.pace;
      this.pace = nextPace(this.pace, { nodes: nodes.length, samples: samples.length - idle, periodMs, ownMs });
      if (!isLast && this.pace.intervalMs === INTERVAL_MS.long) this.sampler.slowDown();
      this.handOver(taken, mayCollectOften ? intervalMs : INTERVAL_MS.short);
    } catch {
      // The stack may be full. A report says how much of the work its profile covers.
    }
    this.since = { nowMs: now(), ownMs: offTheClockMs() };
    this.schedule();
  }

  /** The thread goes on without the sampler. */
  stop(conflict: Conflict): void {
    if (this.isStopped) return;
    const { folder, lostIdleMs, idleReads } = this.runInfo;
    this.hasConflict = true;
    this.collect(true);
    endStandingDown();
    writeNote(folder, process.pid, conflict);
    lostIdleMs[this.slot] = this.lostIdle.totalMs;
    Atomics.store(idleReads, this.slot, IDLE_READ.allowed);
  }

  run(): void {
    if (Atomics.load(this.runInfo.idleReads, this.slot) === IDLE_READ.wanted) this.stop("idle-read");
    else this.collect(false);
  }
}
