// Constructors whose `super()` has to stand outside the built code's `try`. If it throws, `exit` is never called, and the
// call is ended here: when a timed caller ends or pauses, or else in the next microtask.
import { now } from "../platform/clock.ts";
import { shared } from "../platform/shared.ts";
import { CLOCK_MS, last } from "../record/figures.ts";
import { push, rowAt, stack } from "../record/stack.ts";
import type { Maker, Site } from "./site.ts";

interface OpenCall {
  site: Site;
  token: unknown;
  /** Of the stack, once the call had begun. */
  depth: number;
  /** A call that sampling skips has none. */
  hasFrame: boolean;
}

const open: { calls: OpenCall[]; willSweep: boolean } = shared("unguarded", { calls: [], willSweep: false });

/** When it threw is not known. So it counts as an error that took no time, and its caller keeps that time. */
function failInnermost(): void {
  const { site, token, depth, hasFrame } = open.calls.pop() as OpenCall;
  if (hasFrame && stack.depth === depth) push(rowAt(stack.depth--));
  site.exit?.(token, false);
}

function closeLost(): boolean {
  if ((open.calls.at(-1)?.depth ?? 0) < stack.depth) return false;
  failInnermost();
  last[CLOCK_MS] = now();
  return true;
}

async function sweepSoon(): Promise<void> {
  open.willSweep = true;
  await 0;
  open.willSweep = false;
  while (open.calls.length > 0) failInnermost();
}

function guard(site: Site): Site<OpenCall> {
  stack.closeLost = closeLost;
  return {
    enter(args) {
      if (!open.willSweep) sweepSoon();
      const before = stack.depth;
      const token = site.enter(args);
      if (token === 0) return 0;
      const call = { site, token, depth: stack.depth, hasFrame: stack.depth > before };
      open.calls.push(call);
      return call;
    },
    exit(call, ok, value) {
      const index = open.calls.lastIndexOf(call);
      if (index < 0) return value;
      while (open.calls.length > index + 1) failInnermost();
      open.calls.pop();
      return site.exit?.(call.token, ok, value);
    },
    discard: () => site.discard?.(),
  };
}

export function unguarded(maker: Maker): Maker {
  return { kind: `unguarded ${maker.kind}`, make: (...row) => guard(maker.make(...row)) };
}
