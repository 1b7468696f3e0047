// Adds up the batches of samples that one thread hands over, so that memory follows the program and not the run's length.
import { SourceMap, type SourceMapPayload } from "node:module";
import type { Batch } from "../../agent/facts.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import { describer, type Naming } from "./describe.ts";
import { OWN_PACKAGE } from "./frames.ts";
import { Seen } from "./join.ts";
import { Positions } from "./positions.ts";
import { OWN_WORK, readSamples } from "./samples.ts";

export class Batches {
  /** What the sampler has seen since `periodStartMs`. */
  seen: Seen = new Seen();
  /** The last batch's fields of the same names. */
  last: Pick<Batch, "periodStartMs" | "endMs" | "cpuMs"> | undefined;
  /** The end of the last profile, on V8's clock. */
  private endTime = 0;
  private readonly positions = new Positions();
  private readonly maps = new Map<string, SourceMap>();
  private readonly stoodDown = new Set<string>();
  private readonly naming: Naming;
  private readonly afterMs: number;

  /** `afterMs` is that of `--after`. A busy thread resets its figures later than that, and then dates the reset back. */
  constructor(naming: Naming, afterMs = 0) {
    this.afterMs = afterMs;
    this.naming = naming;
  }

  add({ profile, endMs, cpuMs, offTimes, heads, stoodDown, maps, ...batch }: Batch): void {
    const periodStartMs = Math.max(batch.periodStartMs, this.afterMs);
    for (const head of heads) this.positions.add(head);
    for (const place of stoodDown) this.stoodDown.add(placeKey(place));
    for (const [url, map] of maps) this.maps.set(url, new SourceMap(map as SourceMapPayload));
    if (periodStartMs !== this.last?.periodStartMs) this.seen = new Seen();
    const describe = describer(this.positions, this.maps, this.naming);
    const skipped = offTimes.map(({ fromMs, toMs = Infinity }) => ({ fromMs, toMs }));
    const samples = readSamples(profile, describe, { fromMs: periodStartMs, toMs: endMs }, skipped);
    // Between two profiles, the thread was collecting the first.
    const selfMs = Number(this.last?.endMs) > periodStartMs ? (profile.startTime - this.endTime) / 1000 : 0;
    this.endTime = profile.endTime;
    if (selfMs > 0) samples.frames.push({ ...OWN_WORK, package: OWN_PACKAGE, parent: null, selfMs });
    this.seen.add(samples, this.positions.keys, this.stoodDown);
    this.last = { periodStartMs, endMs, cpuMs };
  }
}
