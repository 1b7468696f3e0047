// All figures lie in blocks of one buffer. So a call allocates nothing, many hot functions share few cache lines, and
// another thread can read the figures of one that is stopped or blocked. A block is known by its index in `floats`.
import type { IoOfCaller, IoOfPool, Place, RowIdentity } from "../model/types.ts";
import type { Views } from "../platform/buffer.browser.ts";
import { lengthened } from "../platform/buffer.ts";
import { shared } from "../platform/shared.ts";
import type { Journal } from "./journal.ts";
import type { LineTable } from "./line-tables.ts";

/** 36 floats hold a row's or a node's figures, a group of calls, 18 spots, or 64 counts of a histogram. */
export const BLOCK_SIZE = 36;
/** V8 inlines the buffer's address until it is first replaced, so the buffer begins large. The unused part is free. */
const FIRST_BLOCKS = 1024;

// Block 0 holds these figures of the whole thread.
/** The clock reading at which the figures began: at the last reset, or at load. */
export const PERIOD_START = 0;
/** The clock reading at the thread's last snapshot. */
export const LAST_SNAPSHOT = 1;
/** The block of the newest group of skipped calls, or 0. */
export const NEWEST_GROUP = 2;
/** The host's counts of idle time and of processor time when the figures began. */
export const IDLE_AT_START = 3;
export const CPU_AT_START = 4;

/** What a block of figures belongs to. An owner is plain data, because it is written to the journal. */
export interface Owner {
  place: Place;
  /** Only a row has `identity`, `lines` and `isAsync`. `isAsync` is true for a generator too. */
  identity?: RowIdentity;
  lines?: LineTable;
  isAsync?: boolean;
  /** Only for a block of the caller tree: the block of its parent node, or 0 for a root. */
  parentAt?: number;
  /** Only for a block of the tree that counts a recursion. See `Recursion.up`. */
  up?: number;
  /** Only for a block that counts a part of the calls of an io row, which `place` names. */
  part?: Pick<IoOfCaller, "caller" | "line"> | Pick<IoOfPool, "pool">;
}

export interface Memory extends Views {
  /** The owner of each block that has one, the oldest first. */
  owners: Map<number, Owner>;
}

/** `journal` is there once another thread may have to read the figures. */
export const memory: Memory & { blocks: number; free: number[]; journal?: Journal } = shared("memory", {
  ...lengthened(BLOCK_SIZE * FIRST_BLOCKS),
  owners: new Map(),
  blocks: 1,
  free: [],
});

/** Lengthens the arrays, if they end before the block at `at`. */
export function makeRoom(at: number): void {
  if (at >= memory.floats.length) Object.assign(memory, lengthened(at + BLOCK_SIZE * (at >> 8), memory.floats));
}

/** Gives a block of zeros, never block 0. Read `memory.floats` and `memory.ints` again afterwards: they may be new. */
export function allocate(): number {
  const at = memory.free.pop() ?? memory.blocks++ * BLOCK_SIZE;
  makeRoom(at);
  return at;
}

export function setOwner(at: number, owner: Owner): void {
  memory.owners.set(at, owner);
  memory.journal?.set(at, owner);
}

export function freeBlock(at: number): void {
  if (memory.owners.delete(at)) memory.journal?.set(at);
  memory.floats.fill(0, at, at + BLOCK_SIZE);
  memory.free.push(at);
}
