// From what a thread has recorded to its snapshot, for a live thread and a stopped one alike.
import { estimate } from "../model/estimate.ts";
import type { Estimate, Measured } from "../model/facts.ts";
import { sampleCount } from "../model/histogram.ts";
import { addRecursion, withUnfollowed } from "../model/tree.ts";
import type { Row, Snapshot, TreeNode } from "../model/types.ts";
import { clockReadMs, now } from "../platform/clock.ts";
import { isNodeBuild } from "../platform/host.ts";
import { readUsage, type Usage } from "../platform/usage.ts";
import {
  CALLS,
  callsInProgress,
  ERRORS,
  HOLDS_COUNTED_CALLS,
  NOTE_BITS,
  PAUSES,
  REPORTED_SELF,
  SELF,
  SUM,
  UNFOLLOWED,
} from "./figures.ts";
import { readGroups } from "./groups.ts";
import { withLines } from "./lines.ts";
import { decideOutcomes } from "./loose-ends.ts";
import { LAST_SNAPSHOT, type Memory, memory, PERIOD_START } from "./memory.ts";
import { readRow, readRows, readTimes } from "./read-rows.ts";
import { readRun } from "./run.ts";
import { live } from "./snapshot.ts";

/** With fewer calls the cost of timing is under 0.1 ms, and `every=auto` would skip next to none. */
const LEAST_COSTLY_CALLS = 1000;
const LARGEST_COST_SHARE = 0.1;

export interface Recorded extends Memory {
  usage: Usage;
  hasTree?: boolean;
  nowMs: number;
  clockReadMs(): number;
}

function endOf({ floats, nowMs }: Recorded): number {
  return Math.max(nowMs, floats[LAST_SNAPSHOT]);
}

function readEstimates(recorded: Recorded): Map<number, Estimate> {
  const { floats, owners } = recorded;
  const groups = readGroups(floats);
  const measured = new Map<number, Measured>();
  if (groups.length === 0) return measured;
  for (const [at, { parentAt: parent, up }] of owners) {
    if (up !== undefined) continue;
    const pauses = floats[at + PAUSES] > 0;
    measured.set(at, { ...readTimes(at, recorded), openCalls: callsInProgress(at, recorded), pauses, parent });
  }
  return estimate({ measured, groups, runMs: endOf(recorded) - floats[PERIOD_START] });
}

function readEstimatedRow(at: number, recorded: Recorded, estimated: Estimate | undefined): Row {
  const { floats } = recorded;
  const row = readRow(at, recorded, estimated);
  const untimed = row.calls - sampleCount(row.histogram);
  const isCostly =
    row.calls >= LEAST_COSTLY_CALLS && row.calls * recorded.clockReadMs() > row.totalMs * LARGEST_COST_SHARE;
  if (estimated?.hasSampledCallee || floats[at + NOTE_BITS] & HOLDS_COUNTED_CALLS)
    row.notes = [...(row.notes ?? []), "sampled-callee"];
  if (isCostly && untimed <= 0) row.notes = [...(row.notes ?? []), "timing-cost"];
  if (untimed <= 0 && !estimated) return row;
  // The estimate from a cold first call alone may be far too high, and a counter could not come down from it.
  const settledMs = Math.min(row.selfBusyMs ?? 0, estimated?.isSettled ? Infinity : floats[at + SELF]);
  const timedMs = floats[at + SUM];
  row.sampling = { timedMs, settledSelfMs: Math.max(settledMs, floats[at + REPORTED_SELF]) };
  const sumMs = estimated?.meanMs === undefined ? row.totalMs : timedMs + untimed * estimated.meanMs;
  if (untimed > 0) row.meanMs = Math.min(row.maxMs, Math.max(row.minMs, sumMs / row.calls));
  return row;
}

/** A node is left out if no call has ended in it or below it. */
function readTree(recorded: Recorded, estimates: Map<number, Estimate>): TreeNode[] {
  const { floats, owners } = recorded;
  const needed = new Set<number | undefined>();
  for (const [at, { identity, parentAt }] of [...owners].reverse()) {
    if (!identity && (floats[at + CALLS] > 0 || needed.has(at))) needed.add(at).add(parentAt);
  }
  const shown = [...owners].filter(([at, { up }]) => needed.has(at) && up === undefined);
  const indexOf = new Map<number | undefined, number>(shown.map(([at], index) => [at, index]));
  const nodes = shown.map(([at, { place, parentAt }]): TreeNode => {
    const times: Estimate = estimates.get(at) ?? readTimes(at, recorded);
    const followed = (ms: number): number | null => (floats[at + PAUSES] === UNFOLLOWED ? null : ms);
    const calls = floats[at + CALLS];
    return {
      ...{ parent: indexOf.get(parentAt) ?? null, ...place, calls, errors: Math.min(calls, floats[at + ERRORS]) },
      ...{ totalMs: times.totalMs, busyMs: followed(times.busyMs), selfBusyMs: followed(times.selfMs) },
      ...(times.isSampled && { sampled: true }),
      ...(times.hasSampledCallee && { sampledCallee: true }),
    };
  });
  for (const [at, { parentAt, up }] of owners) {
    const caller = up !== undefined && needed.has(at) && nodes[indexOf.get(parentAt) ?? -1];
    if (caller) addRecursion(caller, { up, calls: floats[at + CALLS] });
  }
  return nodes;
}

/** It changes nothing. `onRow` gets the block of each row, in their order. */
export function snapshotOf(recorded: Recorded, onRow?: (at: number) => void): Snapshot {
  const estimates = readEstimates(recorded);
  const snapshot = readRows(recorded, (at) => {
    onRow?.(at);
    return withLines(readEstimatedRow(at, recorded, estimates.get(at)), at, recorded, recorded.clockReadMs);
  });
  const run = isNodeBuild && readRun(recorded.floats, endOf(recorded), recorded.usage);
  const tree = recorded.hasTree && withUnfollowed(readTree(recorded, estimates), snapshot.functions);
  return { ...snapshot, ...(tree && { tree }), ...(run && { run }) };
}

function takeFullSnapshot(): Snapshot {
  if (isNodeBuild) decideOutcomes();
  if (isNodeBuild) live.settleCounts?.();
  const { floats } = memory;
  const usage = readUsage();
  floats[LAST_SNAPSHOT] = now();
  const blocks: number[] = [];
  const recorded = { ...memory, hasTree: live.hasTree, nowMs: floats[LAST_SNAPSHOT], usage, clockReadMs };
  const measured = snapshotOf(recorded, (at) => blocks.push(at));
  const snapshot = (isNodeBuild && live.addProfile?.(measured)) || measured;
  for (const [index, { sampling, selfBusyMs }] of snapshot.functions.entries()) {
    const reported = blocks[index] + REPORTED_SELF;
    if (sampling) sampling.settledSelfMs = Math.max(sampling.settledSelfMs, memory.floats[reported]);
    memory.floats[reported] = sampling?.settledSelfMs ?? selfBusyMs ?? 0;
  }
  return snapshot;
}

/** A later snapshot, also one that is written after the thread was stopped, goes on from what each live one notes. */
export function needFullSnapshots(): void {
  if (!live.isFull) live.take = takeFullSnapshot;
  live.isFull = true;
}
