// Adds up the batches of samples that one thread hands over, so that memory follows the program and not the run's length.
import type { Batch, HeldMap } from "../../agent/facts.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import { describer } from "./describe.ts";
import { OWN_PACKAGE } from "./frames.ts";
import { Positions } from "./positions.ts";
import { OWN_WORK, readSamples } from "./samples.ts";
import type { Script } from "./scripts.ts";
import { Seen } from "./seen.ts";

export type FindScript = (url: string, held: HeldMap | undefined) => Script;

export class Batches {
  /** What the sampler has seen since `periodStartMs`. */
  seen: Seen = new Seen();
  /** The last batch's fields of the same names. */
  last: Pick<Batch, "periodStartMs" | "endMs" | "cpuMs" | "loopIdleMs" | "hooksMs" | "hasConflict"> | undefined;
  /** The end of the last profile, on V8's clock. */
  private endTime = 0;
  private readonly positions = new Positions();
  private readonly maps = new Map<string, HeldMap>();
  private readonly stoodDown = new Set<string>();
  private readonly findScript: FindScript;
  private readonly afterMs: number;

  /** `afterMs` is that of `--after`. A busy thread resets its figures later than that, and then dates the reset back. */
  constructor(findScript: FindScript, afterMs = 0) {
    this.afterMs = afterMs;
    this.findScript = findScript;
  }

  add(batch: Batch): void {
    const { profile, endMs, cpuMs, loopIdleMs, hooksMs, hasConflict } = batch;
    const periodStartMs = Math.max(batch.periodStartMs, this.afterMs);
    for (const head of batch.heads) this.positions.add(head);
    for (const place of batch.stoodDown) this.stoodDown.add(placeKey(place));
    for (const [url, map] of batch.maps) this.maps.set(url, map);
    if (periodStartMs !== this.last?.periodStartMs) this.seen = new Seen();
    const describe = describer(
      this.positions,
      (url) => this.findScript(url, this.maps.get(url)),
      batch.hasOwnHooksThread,
    );
    const skipped = batch.offTimes.map(({ fromMs, toMs = Infinity }) => ({ fromMs, toMs }));
    const { frames, pollMs } = readSamples(batch, describe, { fromMs: periodStartMs, toMs: endMs }, skipped);
    // Between two profiles, the thread was collecting the first.
    const selfMs = Number(this.last?.endMs) > periodStartMs ? (profile.startTime - this.endTime) / 1000 : 0;
    this.endTime = profile.endTime;
    if (selfMs > 0) frames.push({ ...OWN_WORK, package: OWN_PACKAGE, parent: null, selfMs });
    this.seen.add(frames, this.positions.keys, this.stoodDown);
    if (batch.periodStartMs === periodStartMs) this.seen.nativeMs += pollMs - batch.waitedMs;
    this.seen.hooksMs += hooksMs - (this.last?.hooksMs ?? 0);
    this.seen.hasStopped = hasConflict;
    this.last = { periodStartMs, endMs, cpuMs, loopIdleMs, hooksMs, hasConflict };
  }
}
