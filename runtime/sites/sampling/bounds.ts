// A sample of a very short function is mostly the cost of taking it. So estimates are held to what can be true.
import { sumOf } from "../../model/figures.ts";
import type { Row } from "../../model/types.ts";
import { now } from "../../platform/clock.ts";
import { CLOCK_MS, callsInProgress, last, MS, SELF_MS } from "../../record/figures.ts";
import { clocks, OFF_THE_CLOCK, PERIOD_START, rowAt, stack } from "../../record/stack.ts";
import type { Addition } from "./estimate.ts";
import { type Sampler, samplers } from "./sampler.ts";

/** With fewer samples, that all had one caller may be chance. */
const SAMPLES_TO_TRUST = 20;
/** Checking the callers costs as much as the rest of a sample, so after those it is done for one in this many. */
const LATER_CHECK_GAP = 7;

/** What the samples of a synchronous function show about where its calls run. */
export class Bounds {
  /** From its first sample's start to its last one's end, on the stack's clock. */
  firstStartMs: number = Number.NaN;
  lastEndMs: number = Number.NaN;
  /** The rows that have been running at its samples since it began to skip calls, and the number of those samples. */
  callers: number[] = [];
  samples = 0;
  hasCallees = false;

  /** The sample is in `last`. */
  addSample(sampler: Sampler): void {
    this.lastEndMs = last[CLOCK_MS] - clocks[OFF_THE_CLOCK];
    if (sampler.samples === 1) this.firstStartMs = this.lastEndMs - last[MS];
    if (last[SELF_MS] < last[MS]) this.hasCallees = true;
    if (sampler.recurses || (this.samples === 0 && !sampler.skipsNext())) return;
    if (this.samples++ === 0) this.callers = runningRows();
    if (this.samples > SAMPLES_TO_TRUST && this.samples % LATER_CHECK_GAP !== 0) return;
    if (!this.callers.every(isInProgress)) this.callers = this.callers.filter(isInProgress);
  }
}

function isInProgress(at: number): boolean {
  return callsInProgress(at) > 0;
}

/** A skipped call has no frame on the stack. */
function runningRows(): number[] {
  const rows = new Set(Array.from({ length: stack.depth }, (_, index) => rowAt(index + 1)));
  for (const { at, kind } of samplers) if (kind === "plain" && isInProgress(at)) rows.add(at);
  return [...rows];
}

export interface Estimated {
  sampler: Sampler & { bounds?: Bounds };
  row: Row;
  addition: Addition;
}

/** Scales the additions down until the rows' totals together fit in `limitMs`. */
function shrinkTo(group: Estimated[], limitMs: number): void {
  const scale =
    Math.max(0, limitMs - sumOf(group, ({ row }) => row.totalMs)) / sumOf(group, ({ addition }) => addition.ms);
  if (!(scale < 1)) return;
  for (const { addition } of group) for (const key of ["ms", "selfMs", "sumMs"] as const) addition[key] *= scale;
}

/** `all` is in order of first call, so a function's only caller is settled before it. */
export function holdWithinCallers(all: Estimated[], rows: Map<number, Row>): void {
  const additions = new Map(all.map(({ sampler, addition }) => [sampler.at, addition]));
  const totalOf = (at: number): number =>
    isInProgress(at) ? Infinity : (rows.get(at)?.totalMs ?? Infinity) + (additions.get(at)?.ms ?? 0);
  // Functions with no timed callee cannot run inside each other, so their totals add up.
  const leavesUnder = new Map<number, Estimated[]>();
  for (const each of all) {
    const { sampler, row, addition } = each;
    const { bounds } = sampler;
    if (!bounds || row.selfMs === null || sampler.recurses || bounds.samples < SAMPLES_TO_TRUST) continue;
    const sinceLastSampleMs = addition.ms - sampler.estimate.creditedMs();
    const spanMs = bounds.lastEndMs - bounds.firstStartMs + sinceLastSampleMs;
    shrinkTo([each], Math.min(spanMs, ...bounds.callers.map(totalOf)));
    for (const caller of bounds.hasCallees ? [] : bounds.callers) {
      if (!leavesUnder.get(caller)?.push(each)) leavesUnder.set(caller, [each]);
    }
  }
  for (const [caller, leaves] of leavesUnder) shrinkTo(leaves, totalOf(caller));
}

export function holdWithinRun(all: Estimated[], rows: Row[]): void {
  const roomMs = now() - clocks[PERIOD_START] - sumOf(rows, (row) => row.selfBusyMs ?? 0);
  const trusted = all.filter(({ sampler }) => sampler.samples >= SAMPLES_TO_TRUST);
  const scale = Math.max(0, roomMs) / sumOf(trusted, ({ addition }) => addition.selfMs);
  if (scale < 1) for (const { addition } of trusted) addition.selfMs *= scale;
}
