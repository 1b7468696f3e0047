// Async functions and generators, whose calls leave the stack and overlap. Each call carries its own start time.
import { sample } from "../histogram.ts";
import { type Observed, observeEnd, observeStart } from "../observe.ts";
import { now, registry, type TimedFunction } from "../registry.ts";
import { countUntimed, createTally, OVERLAPS, record, type Tally, TOTAL } from "../tally.ts";
import type { ByValue } from "../types.ts";
import type { RowSite } from "./site.ts";

type SpanToken = number | Observed;

export class SpanSite implements RowSite<SpanToken> {
  readonly nests = false;
  readonly fn: TimedFunction;
  readonly tally: Tally;
  readonly slowMs: number | undefined;

  constructor(fn: TimedFunction, tally: Tally) {
    this.fn = fn;
    this.tally = tally;
    this.slowMs = fn.descriptor.slowMs;
  }

  enter(args?: ArrayLike<unknown>): SpanToken {
    if (registry.recording === false) return 0;
    this.fn.started++;
    const token = this.fn.observers === undefined ? now() : (observeStart(this.tally, args) ?? now());
    // A coarse clock can read 0, which as a token would mean "not recording".
    return typeof token === "number" && token === 0 ? -Number.MIN_VALUE : token;
  }

  exit(token: SpanToken, ok: boolean, value?: unknown): unknown {
    const endMs = now();
    if (registry.depth < 0) [[[[value]]]] = value as unknown[][][][]; // Never true: see `PlainSite.exit`.
    const ms = endMs - (typeof token === "number" ? token : token.call.startMs);
    sample[0] = ms;
    record(this.tally, ok);
    this.tally.figures[TOTAL] += ms;
    this.tally.figures[OVERLAPS] = 1;
    if (typeof token !== "number") observeEnd(token, ms, ok, value, { fn: this.fn, endMs, overlaps: true });
    if (this.slowMs !== undefined && ms > this.slowMs) this.fn.countSlow?.(this.tally, ms, ok, endMs);
    return value;
  }

  skip(ok: boolean, value?: unknown): unknown {
    countUntimed(this.tally, ok);
    this.tally.figures[OVERLAPS] = 1;
    return value;
  }
}

export function span(fn: TimedFunction, by: ByValue): RowSite {
  return new SpanSite(fn, createTally(fn, by));
}
