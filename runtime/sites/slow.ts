// `slow=50ms`: counts the calls over the limit, and prints one a second at most.
import { now } from "../platform/clock.ts";
import { print } from "../platform/host.ts";
import { shared } from "../platform/shared.ts";
import { SLOW } from "../record/figures.ts";
import type { Tally } from "../record/functions.ts";
import { memory } from "../record/memory.ts";
import { type Printer, printers } from "../record/printers.ts";
import { formatCall, formatDuration } from "../text/format.ts";
import { type Maker, richMaker } from "./site.ts";

const LINE_GAP_MS = 1000;

const lastLines = /* @__PURE__ */ new WeakMap<Tally, { atMs: number; callsSince: number }>();

const printer = shared<Printer>("slow", {
  limitMs: (fn) => fn.descriptor.slowMs ?? Infinity,
  print(tally, ms, ok) {
    const { slowMs = 0, unit } = tally.fn.descriptor;
    const last = lastLines.get(tally);
    memory.floats[tally.at + SLOW]++;
    if (last && now() < last.atMs + LINE_GAP_MS) {
      last.callsSince++;
      return;
    }
    const more = last?.callsSince ? `; ${last.callsSince} more since the last line` : "";
    lastLines.set(tally, { atMs: now(), callsSince: 0 });
    print(`${formatCall(tally.identity, ms, ok)} (slow: over ${formatDuration(slowMs, unit)}${more})`);
  },
});

export function slow({ kind, make }: Maker): Maker {
  if (!printers.includes(printer)) printers.push(printer);
  return richMaker(kind, make);
}
