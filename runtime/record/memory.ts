// All figures lie in blocks of one buffer. So a call allocates nothing, many hot functions share few cache lines, and
// the main thread can read the figures of a worker that was stopped. A block is known by its index in `floats`.
import type { Place, RowIdentity } from "../model/types.ts";
import { shared } from "../platform/shared.ts";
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

/** What a block of figures belongs to. An owner is plain data, because a worker posts it to the main thread. */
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
}

export interface Memory {
  floats: Float64Array;
  ints: Int32Array;
  /** The owner of each block that has one, the oldest first. */
  owners: Map<number, Owner>;
}

/** How a worker lets the main thread read its memory. */
export interface Sharing {
  /** Moves the memory to a larger buffer that both threads can see. */
  grow(length: number): void;
  /** Tells the main thread that the block's owner is new, has changed or has gone. */
  announce(at: number): void;
}

const first = new Float64Array(BLOCK_SIZE * FIRST_BLOCKS);

export const memory: Memory & { blocks: number; free: number[]; sharing?: Sharing } = shared("memory", {
  floats: first,
  ints: new Int32Array(first.buffer),
  owners: new Map(),
  blocks: 1,
  free: [],
});

export function moveTo(floats: Float64Array): void {
  const ints = new Int32Array(floats.buffer);
  floats.set(memory.floats);
  memory.floats = floats;
  memory.ints = ints;
}

/** Gives a block of zeros, never block 0. Read `memory.floats` and `memory.ints` again afterwards: they may be new. */
export function allocate(): number {
  const at = memory.free.pop() ?? memory.blocks++ * BLOCK_SIZE;
  if (at >= memory.floats.length) {
    const length = at + BLOCK_SIZE * (at >> 8);
    if (memory.sharing) memory.sharing.grow(length);
    else moveTo(new Float64Array(length));
  }
  return at;
}

export function setOwner(at: number, owner: Owner): void {
  memory.owners.set(at, owner);
  memory.sharing?.announce(at);
}

export function freeBlock(at: number): void {
  if (memory.owners.delete(at)) memory.sharing?.announce(at);
  memory.floats.fill(0, at, at + BLOCK_SIZE);
  memory.free.push(at);
}
