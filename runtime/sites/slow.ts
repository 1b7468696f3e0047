// `slow=50ms`: counts the calls over the limit, and prints one a second at most.
import { print } from "../platform/host.ts";
import { CLOCK_MS, last, MS, SLOW } from "../record/figures.ts";
import type { TimedFunction } from "../record/functions.ts";
import { memory } from "../record/memory.ts";
import { offTheClock } from "../record/stack.ts";
import { formatCall, formatDuration } from "../text/format.ts";
import { type Listener, type Maker, richMaker } from "./site.ts";

const LINE_GAP_MS = 1000;

function createCounter({ descriptor: { slowMs = 0, unit } }: TimedFunction): Listener {
  let quietUntilMs = 0;
  let unprinted = 0;
  return ({ at, identity }, ok) => {
    if (last[MS] <= slowMs) return;
    const ms = last[MS];
    const endMs = last[CLOCK_MS];
    memory.floats[at + SLOW]++;
    if (endMs < quietUntilMs) {
      unprinted++;
      return;
    }
    const more = unprinted > 0 ? `; ${unprinted} more since the last line` : "";
    quietUntilMs = endMs + LINE_GAP_MS;
    unprinted = 0;
    offTheClock(() => print(`${formatCall(identity, ms, ok)} (slow: over ${formatDuration(slowMs, unit)}${more})`));
  };
}

export function slow({ kind, make }: Maker): Maker {
  return richMaker(kind, (fn, by) => make(fn, by, createCounter(fn)));
}
