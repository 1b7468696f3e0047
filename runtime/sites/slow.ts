// The tag option `slow=50ms`: counts the calls over the limit, and prints one a second at most.
import { type Attachment, attach } from "../calls/attach.ts";
import type { LiveRow } from "../calls/functions.ts";
import { now } from "../platform/clock.ts";
import { print } from "../platform/host.ts";
import { shared } from "../platform/shared.ts";
import { SLOW } from "../record/figures.ts";
import { memory } from "../record/memory.ts";
import { formatCall, formatDuration } from "../text/format.ts";
import type { MakeSite } from "./site.ts";

const LINE_GAP_MS = 1000;

const lastLines = /* @__PURE__ */ new WeakMap<LiveRow, { atMs: number; callsSince: number }>();

function noteSlowCall(row: LiveRow, ms: number, ok: boolean): void {
  const { slowMs = 0, unit } = row.fn.descriptor;
  const last = lastLines.get(row);
  memory.floats[row.at + SLOW]++;
  if (last && now() < last.atMs + LINE_GAP_MS) {
    last.callsSince++;
    return;
  }
  const more = last?.callsSince ? `; ${last.callsSince} more since the last line` : "";
  lastLines.set(row, { atMs: now(), callsSince: 0 });
  print(`${formatCall(row.identity, ms, ok)} (slow: over ${formatDuration(slowMs, unit)}${more})`);
}

const slowCalls = shared<Attachment>("slow", {
  printer: { limitMs: (fn) => fn.descriptor.slowMs ?? Infinity, print: noteSlowCall },
});

export function slow(make: MakeSite): MakeSite {
  attach(slowCalls);
  return make;
}
