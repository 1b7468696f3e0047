// The facts about functions that have stood down. Built code counts their calls in counters that lie in `memory`, so that
// another thread can read how many calls the rows do not have yet.
import { groupsByKey } from "../model/group.ts";
import type { Place } from "../model/types.ts";
import { shared } from "../platform/shared.ts";
import { BEGUN, CALLS, ERRORS } from "./figures.ts";
import type { Entries } from "./journal.ts";
import { BLOCK_SIZE, type Memory, makeRoom, memory } from "./memory.ts";

/** The journal's entry for a function that has stood down. `row` is a block. */
interface CountersEntry {
  row: number;
  /** An index in `ints`: the calls that are left in the gap. The next integer counts the calls in the gap that threw. */
  counter: number;
  /** An index in `ints`: how many calls were left when the row was last brought up to date. */
  moved: number;
  /** An index in `floats`: the row's total and then its self time when the sampler stopped, or `Infinity` until then. */
  atStop: number;
}

/** The entry for a function that has called one that has stood down. Both are blocks of rows, and 0 is no timed caller. */
interface CallerEntry {
  row: number;
  caller: number;
  /** An index in `floats`: 1 if such a call has been timed since the figures began. */
  isSeen: number;
}

const COUNTERS = "counters ";
const CALLER = "caller ";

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
  memory.journal?.set(COUNTERS + entry.counter, entry);
}

export function noteCaller(entry: CallerEntry): void {
  memory.journal?.set(CALLER + entry.isSeen, entry);
}

function entriesOf<Entry>(prefix: string, entries: Entries): Entry[] {
  return [...entries].flatMap(([key, entry]) => (String(key).startsWith(prefix) ? (entry as Entry) : []));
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
  for (const { row, counter, moved } of entriesOf<CountersEntry>(COUNTERS, entries)) {
    if (moved >= ints.length) continue;
    addCounted(floats, row, Math.max(0, ints[moved] - Math.max(0, ints[counter])), ints[counter + 1]);
  }
}

/** What the runtime knows of a function that has stood down, beside its row. */
export interface HotFunction {
  place: Place;
  /** Who made its few timed calls since then. `undefined` is no timed function. */
  callers: (Place | undefined)[];
  /** The row's times when the sampler stopped, or `Infinity` if the sampler still ran. */
  atStop: { totalMs: number; selfMs: number };
}

export function readHotFunctions({ floats, owners }: Memory, entries: Entries): HotFunction[] {
  const seen = entriesOf<CallerEntry>(CALLER, entries).filter(({ isSeen }) => floats[isSeen]);
  const callsOf = groupsByKey(seen, ({ row }) => `${row}`);
  return entriesOf<CountersEntry>(COUNTERS, entries).flatMap(({ row, atStop }) => {
    const place = owners.get(row)?.place;
    const callers = (callsOf.get(`${row}`) ?? []).map(({ caller }) => owners.get(caller)?.place);
    const [totalMs = Infinity, selfMs = Infinity] = floats.subarray(atStop, atStop + 2);
    return place ? { place, callers, atStop: { totalMs, selfMs } } : [];
  });
}
