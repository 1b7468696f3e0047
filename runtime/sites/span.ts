// Async functions and generators whose pauses are not marked, as in code that 0.1.0 built. Only their ends are known.
import { type Observed, observeEnd, observeStart, watching } from "../calls/observe.ts";
import { now } from "../platform/clock.ts";
import { BEGUN, CLOCK_MS, last, MS, PAUSES, record, SELF_MS, TOTAL, UNFOLLOWED, WAIT_MS } from "../record/figures.ts";
import { recording } from "../record/functions.ts";
import { memory } from "../record/memory.ts";
import { type Maker, RowSite, richMaker } from "./site.ts";

/** The token is the start time, or an object that holds it. */
class SpanSite extends RowSite<number | Observed> {
  enter(args?: ArrayLike<unknown>): number | Observed {
    if (recording.isOn === false) return 0;
    // A coarse clock can read 0, which as a token would mean "not recording".
    const token = this.isObserved === false ? now() || -Number.MIN_VALUE : this.enterObserved(args);
    memory.floats[this.at + BEGUN]++;
    return token;
  }

  enterObserved(args: ArrayLike<unknown> | undefined): Observed {
    const link = watching.linkCall?.(this, false);
    link?.pause(); // Nothing will say when its code stops running, so it is never taken for a caller.
    const observed = observeStart(this, args, link);
    observed.startMs = now();
    return observed;
  }

  exit(token: number | Observed, ok: boolean, value?: unknown): unknown {
    last[CLOCK_MS] = now();
    const observed = typeof token === "number" ? undefined : token;
    last[MS] = last[CLOCK_MS] - (observed === undefined ? (token as number) : observed.startMs);
    last[SELF_MS] = last[WAIT_MS] = 0;
    record(this.at, ok);
    memory.floats[this.at + TOTAL] += last[MS];
    memory.floats[this.at + PAUSES] = UNFOLLOWED;
    if (observed !== undefined) observeEnd(observed, ok, value, true);
    this.listener?.(this, ok, true);
    return value;
  }
}

export const span: Maker<RowSite> = richMaker("span", (...row) => new SpanSite(...row));
