// Samples this thread, and hands the samples over with the facts that the command needs to read them.
import { threadId } from "node:worker_threads";
import { allowStandingDown, attach, now, offTheClockMs, periodStartMs, recording } from "../../runtime/api/agent.ts";
import { placeOf } from "../../runtime/model/tree.ts";
import type { Task } from "../alarms.ts";
import type { Batch, Head, Period } from "../facts.ts";
import { cpuMs, factsFile, handOver } from "../hand-over.ts";
import { type Run, slotOf } from "../run.ts";
import { mapOf } from "./maps.ts";
import { earlyWaitMs, FIRST_PACE, INTERVAL_MS, nextPace } from "./pace.ts";
import { mayCollectOften, type Sampler, startSampler, type Taken } from "./session.ts";
import { headAbove } from "./stacks.ts";

/** The task that collects the samples when they are due. */
export class Profile implements Task {
  atMs = Infinity;
  private readonly runInfo: Run;
  private readonly sampler: Sampler = startSampler();
  private readonly stoodDown = allowStandingDown();
  private pace = FIRST_PACE;
  private isStopped = false;
  /** The clock, and the time off it, after the last collection. */
  private since = { nowMs: now(), ownMs: offTheClockMs() };
  // What has been handed over, and what has yet to be.
  private batches = 0;
  private stoodDownCount = 0;
  private readonly urls = new Set<string>();
  private heads: Head[] = [];
  private offTimes: Period[] = [];

  /** It throws if the sampler cannot be had. */
  constructor(run: Run) {
    this.runInfo = run;
    this.schedule();
    attach({
      register: (descriptor, site) => {
        const head = headAbove(site);
        if (head) this.heads.push({ ...head, place: placeOf(descriptor) });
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
    const slot = slotOf(threadId);
    const fromMs = mayCollectOften && !this.isStopped ? now() : Infinity;
    this.atMs = this.runInfo.collectBy[slot] = fromMs + this.pace.waitMs;
    this.runInfo.collectFrom[slot] = fromMs + earlyWaitMs(this.pace);
  }

  private handOver({ profile, endMs }: Taken): void {
    const maps: Batch["maps"] = [];
    for (const { callFrame } of profile.nodes) {
      const map = !this.urls.has(callFrame.url) && this.urls.add(callFrame.url) && mapOf(callFrame.url);
      if (map) maps.push([callFrame.url, map]);
    }
    const { heads, offTimes } = this;
    const stoodDown = [...this.stoodDown.keys()].slice(this.stoodDownCount);
    const batch: Batch = {
      profile,
      endMs,
      cpuMs: cpuMs(),
      periodStartMs: periodStartMs(),
      offTimes,
      heads,
      stoodDown,
      maps,
    };
    if (!handOver(factsFile(this.runInfo, threadId, this.batches, "samples"), batch)) return;
    this.batches++;
    this.stoodDownCount = this.stoodDown.size;
    this.heads = [];
    this.offTimes = offTimes.filter(({ toMs }) => toMs === undefined);
  }

  /** With `isLast`, the sampler stays off. Its signal would outlive an `execve`, and end the new program. */
  run(isLast = false): void {
    if (this.isStopped) return;
    try {
      this.isStopped = isLast;
      const taken = this.sampler.take(isLast);
      const [periodMs, ownMs] = [taken.endMs - this.since.nowMs, offTheClockMs() - this.since.ownMs];
      const { nodes, samples = [] } = taken.profile;
      const idle = nodes.find(({ callFrame }) => callFrame.functionName === "(idle)")?.hitCount ?? 0;
      this.pace = nextPace(this.pace, { nodes: nodes.length, samples: samples.length - idle, periodMs, ownMs });
      if (!isLast && this.pace.intervalMs === INTERVAL_MS.long) this.sampler.slowDown();
      this.handOver(taken);
    } catch {
      // The stack may be full. A report says how much of the work its profile covers.
    }
    this.since = { nowMs: now(), ownMs: offTheClockMs() };
    this.schedule();
  }
}
