// Notes the rows whose total is, to a large part, the cost of timing them.
import { isSampled } from "../model/figures.ts";
import { measureClockRead } from "../platform/clock.ts";
import type { Extension } from "./snapshot.ts";

/** With fewer calls the cost is under 0.1 ms, and `every=auto` would skip next to none. */
const LEAST_CALLS = 1000;
const LARGEST_SHARE = 0.1;

let readMs: number | undefined;

export const timingCost: Extension = {
  amend({ functions }) {
    for (const row of functions) {
      if (row.calls < LEAST_CALLS || isSampled(row)) continue;
      readMs ??= measureClockRead();
      if (row.calls * readMs > row.totalMs * LARGEST_SHARE) row.notes = [...(row.notes ?? []), "timing-cost"];
    }
  },
};
