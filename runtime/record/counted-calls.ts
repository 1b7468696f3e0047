// The facts about functions that have stood down. Built code counts their calls in counters that lie in `memory`, so that
// another thread can read how many calls the rows do not have yet.
import type { Place } from "../model/types.ts";
import { shared } from "../platform/shared.ts";
import { BEGUN, CALLS, ERRORS } from "./figures.ts";
import type { Entries } from "./journal.ts";
import { BLOCK_SIZE, type Memory, makeRoom, memory } from "./memory.ts";

/** The journal's entry for a function that has stood down. `row` is a block, and the others are indexes in `ints`. */
interface CountersEntry {
  row: number;
  /** The calls that are left in the gap. The next integer counts the calls in the gap that threw. */
  counter?: number;
  /** How many calls were left when the row was last brought up to date. */
  moved?: number;
  /** In an entry for one caller: the block of its row, or 0 for none, and the index in `floats` of its count. */
  caller?: number;
  calls?: number;
}

const PREFIX = "counted ";

const reserved = shared("reserved", { at: 0, end: 0 });

/** Gives the index of so many floats in a row, which hold 0 and are never freed. */
export function reserve(count: number): number {
  if (reserved.at + count > reserved.end) {
    const at = memory.blocks * BLOCK_SIZE;
    const blocks = Math.ceil(count / BLOCK_SIZE);
    makeRoom(at + (blocks - 1) * BLOCK_SIZE);
    memory.blocks += blocks;
    Object.assign(reserved, { at, end: at + blocks * BLOCK_SIZE });
  }
  reserved.at += count;
  return reserved.at - count;
}

export function noteCounters(entry: CountersEntry): void {
  memory.journal?.set(`${PREFIX}${entry.counter ?? -Number(entry.calls)}`, entry);
}

function countersIn(entries: Entries): CountersEntry[] {
  return [...entries].flatMap(([key, entry]) => (String(key).startsWith(PREFIX) ? (entry as CountersEntry) : []));
}

/** Adds calls that were only counted to the row at `at`. Such a call counts as ended, since built code reports no end. */
export function addCounted(floats: Float64Array, at: number, calls: number, errors: number): void {
  floats[at + BEGUN] += calls;
  floats[at + CALLS] += calls;
  // A call that began before a reset may throw after it, and errors must not exceed calls.
  if (errors > 0) floats[at + ERRORS] = Math.min(floats[at + CALLS], floats[at + ERRORS] + errors);
}

/** Does in a copy of a thread's memory what `catchUp` would have done in the thread. */
export function addWaitingCounts({ floats, ints }: Memory, entries: Entries): void {
  for (const { row, counter, moved } of countersIn(entries)) {
    if (counter === undefined || moved === undefined || moved >= ints.length) continue;
    addCounted(floats, row, Math.max(0, ints[moved] - Math.max(0, ints[counter])), ints[counter + 1]);
  }
}

/**
 * About how many calls a function has had from a caller since it stood down, judged by its few timed calls. The caller is
 * the nearest one that has not stood down, or `undefined` for none.
 */
export interface CountedCalls {
  place: Place;
  caller: Place | undefined;
  calls: number;
}

/** Each function that has stood down has at least one item, which may have no calls. */
export function readCountedCalls({ floats, owners }: Memory, entries: Entries): CountedCalls[] {
  return countersIn(entries).flatMap(({ row, caller = 0, calls }) => {
    const place = owners.get(row)?.place;
    return place ? { place, caller: owners.get(caller)?.place, calls: calls ? floats[calls] || 0 : 0 } : [];
  });
}
