import { estimate } from "../model/estimate.ts";
import type { Measured } from "../model/facts.ts";
import { callsInProgress, PAUSES } from "./figures.ts";
import { readGroups } from "./groups.ts";
import { PERIOD_START } from "./memory.ts";
import type { Estimates, Recorded } from "./read.ts";
import { readTimes } from "./read-rows.ts";

/** Hands the facts about skipped calls to the estimator. */
export function readEstimates(recorded: Recorded): Estimates {
  const { floats, owners, nowMs } = recorded;
  const groups = readGroups(floats);
  const measured = new Map<number, Measured>();
  if (groups.length === 0) return measured;
  for (const [at, { parentAt: parent, up, isAsync }] of owners) {
    if (up !== undefined) continue;
    const pauses = isAsync || floats[at + PAUSES] > 0;
    measured.set(at, { ...readTimes(at, recorded), openCalls: callsInProgress(at, recorded), pauses, parent });
  }
  return estimate({ measured, groups, runMs: nowMs - floats[PERIOD_START] });
}
