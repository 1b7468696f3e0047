// `slow=50ms`: counts the calls over the limit, and prints one a second at most.
import { formatDuration } from "../format.ts";
import { print } from "../host.ts";
import { callLine } from "../lines.ts";
import { offTheClock } from "../observe.ts";
import type { TimedFunction } from "../registry.ts";
import { SLOW } from "../tally.ts";
import type { MakeSite } from "./site.ts";

const LINE_GAP_MS = 1000;

function createCounter(fn: TimedFunction): TimedFunction["countSlow"] {
  const limit = formatDuration(fn.descriptor.slowMs ?? 0, fn.descriptor.unit);
  let quietUntilMs = 0;
  let unprinted = 0;
  return (tally, ms, ok, endMs) => {
    tally.figures[SLOW]++;
    if (endMs < quietUntilMs) {
      unprinted++;
      return;
    }
    const more = unprinted > 0 ? `; ${unprinted} more since the last line` : "";
    quietUntilMs = endMs + LINE_GAP_MS;
    unprinted = 0;
    offTheClock(() => print(`${callLine(fn, tally.identity.by, ms, !ok)} (slow: over ${limit}${more})`), endMs);
  };
}

export function slow(make: MakeSite): MakeSite {
  return (fn, by) => {
    fn.countSlow = createCounter(fn);
    return make(fn, by);
  };
}
