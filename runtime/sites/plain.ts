// Functions that are neither async nor generators.
import { type Observed, observeEnd, observeStart, watching } from "../calls/observe.ts";
import { now } from "../platform/clock.ts";
import { isPromise } from "../platform/host.ts";
import { addNote, BEGUN, CALLS, CLOCK_MS, last, MS } from "../record/figures.ts";
import { recording } from "../record/functions.ts";
import { memory } from "../record/memory.ts";
import { endCall, push } from "../record/stack.ts";
import { type Maker, RowSite } from "./site.ts";

// After 1,000 calls, the check for a returned promise is skipped for calls under 1 us: it costs 8 ns.
const ALWAYS_CHECK_CALLS = 1000;
const ALWAYS_CHECK_MS = 0.001;

function enterObserved(site: RowSite, args: ArrayLike<unknown> | undefined): Observed {
  const observed = observeStart(site, args, watching.linkCall?.(site, false));
  observed.depth = push(site.at);
  return observed;
}

function noteIfPromise({ at, fn }: RowSite, result: unknown): void {
  if ((last[MS] > ALWAYS_CHECK_MS || memory.floats[at + CALLS] <= ALWAYS_CHECK_CALLS) && isPromise(result)) {
    addNote(at, fn.descriptor.untagged ? "untagged-promise" : "returns-promise");
  }
}

/** The token is the depth of the call's frame, or an object that holds it. */
class PlainSite extends RowSite<number | Observed> {
  enter(args?: ArrayLike<unknown>): number | Observed {
    if (recording.isOn === false) return 0;
    const token = this.isObserved === false ? push(this.at) : enterObserved(this, args);
    memory.floats[this.at + BEGUN]++; // Last, or a stack overflow on the way would leave the call unfinished.
    return token;
  }

  exit(token: number | Observed, ok: boolean, value?: unknown): unknown {
    last[CLOCK_MS] = now();
    endCall(this.at, typeof token === "number" ? token : token.depth, ok);
    if (typeof value === "object" && ok === true) noteIfPromise(this, value);
    if (typeof token !== "number") observeEnd(token, ok, value, false);
    this.listener?.(this, ok, false);
    return value;
  }
}

export const plain: Maker<RowSite> = { kind: "plain", make: (...row) => new PlainSite(...row) };
