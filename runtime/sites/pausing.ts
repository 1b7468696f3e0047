// Async functions and generators whose built code marks each pause.
import { type CallerLink, type Observed, observeEnd, observeStart, watching } from "../calls/observe.ts";
import {
  BEGUN,
  FOLLOWED,
  LONGEST_STRETCH,
  last,
  MS,
  PAUSES,
  record,
  SELF,
  SELF_MS,
  TOTAL,
  WAIT,
  WAIT_MS,
} from "../record/figures.ts";
import { recording } from "../record/functions.ts";
import { memory } from "../record/memory.ts";
import { Stretches, stretches } from "../record/stretches.ts";
import { offerReader, takeReader } from "./readers.ts";
import { type Maker, RowSite, richMaker } from "./site.ts";

/** What built code calls on the token of such a site. Each method returns its argument. */
export interface PauseMarks {
  /** Does nothing if the call is paused. */
  pause(value?: unknown): unknown;
  /** Does nothing if the call is running. */
  resume(value?: unknown): unknown;
  /** The `pause` round the operand of `for await` and `yield*`, and with no operand at the end of a turn. */
  iterate(operand?: unknown): unknown;
}

export function pauseLink(link: CallerLink, isGenerator: boolean, value: unknown): unknown {
  if (!isGenerator) return link.suspend(value);
  link.pause();
  return value;
}

export class PausingCall extends Stretches implements PauseMarks {
  observed: Observed | undefined = undefined;
  link: CallerLink | undefined = undefined;
  isGenerator = false;
  /** The self time of its first stretch, or -1 while that lasts. */
  firstSelfMs: number = Number.NaN;

  pause(value?: unknown): unknown {
    if (this.depth === 0) return value;
    this.close();
    if (this.firstSelfMs < 0) this.firstSelfMs = this.selfMs;
    return this.link === undefined ? value : pauseLink(this.link, this.isGenerator, value);
  }

  resume(value?: unknown): unknown {
    if (this.depth !== 0) return value;
    this.link?.resume();
    this.open();
    return value;
  }

  iterate(operand?: unknown): unknown {
    this.pause();
    offerReader(this, this.link, operand);
    return operand;
  }
}

export class PausingSite extends RowSite<PausingCall> {
  isGenerator = false;

  enter(args?: ArrayLike<unknown>): PausingCall | 0 {
    if (recording.isOn === false) return 0;
    const call = new PausingCall();
    const reader = this.isGenerator === true ? takeReader() : undefined;
    if (this.isObserved === true) {
      call.link = watching.linkCall?.(this, true, reader?.link);
      call.observed = observeStart(this, args, call.link);
    }
    call.isGenerator = this.isGenerator;
    call.firstSelfMs = -1;
    call.begin(this.at, reader?.stretches ?? stretches.innermost);
    memory.floats[this.at + BEGUN]++;
    return call;
  }

  exit(call: PausingCall, ok: boolean, value?: unknown): unknown {
    call.end();
    const { at } = this;
    record(at, ok);
    const floats = memory.floats;
    floats[at + TOTAL] += last[MS];
    floats[at + SELF] += last[SELF_MS];
    floats[at + WAIT] += last[WAIT_MS];
    floats[at + PAUSES] = FOLLOWED;
    this.finish(call, ok, value, true);
    return value;
  }

  finish(call: PausingCall, ok: boolean, value: unknown, overlaps: boolean): void {
    const { observed } = call;
    const floats = memory.floats;
    if (call.longestMs > floats[this.at + LONGEST_STRETCH]) floats[this.at + LONGEST_STRETCH] = call.longestMs;
    if (observed !== undefined) {
      call.observed = call.link = undefined;
      observeEnd(observed, ok, value, overlaps);
    }
    this.listener?.(this, ok, overlaps);
  }
}

export const pausing: Maker<PausingSite> = richMaker("pausing", (...row) => new PausingSite(...row));

export const generator: Maker<PausingSite> = richMaker("generator", (...row) =>
  Object.assign(new PausingSite(...row), { isGenerator: true }),
);
