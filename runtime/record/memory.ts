// All that is recorded lies in blocks of one buffer. So a call allocates nothing, many hot functions share few cache
// lines, and the main thread can read the facts of a worker that was stopped.
import type { Place, RowIdentity, Spot } from "../model/types.ts";
import { isNodeBuild } from "../platform/host.ts";
import { shared } from "../platform/shared.ts";

/** In floats. It holds a row's figures and page table, a node's figures, a group of calls, 18 spots or a page of 64 counts. */
export const BLOCK_SIZE = 36;
/** V8 compiles the buffer's address into the hot path until the buffer is first replaced. Unused pages take no memory. */
const FIRST_BLOCKS = 1024;

// Block 0 is the thread's own.
/** The clock reading at which the figures began: at the last reset, or at load. */
export const PERIOD_START = 0;
/** The reading at the thread's last snapshot. */
export const LAST_SNAPSHOT = 1;
/** The block of the newest group of sampled calls, or 0. */
export const NEWEST_GROUP = 2;
/** The host's counts of idle time and of processor time when the figures began. */
export const IDLE_AT_START = 3;
export const CPU_AT_START = 4;

/** Where a row keeps the figures of its function's spots. */
export interface LineTable {
  spots: Spot[];
  fingerprint: string | undefined;
  hasStatements: boolean;
  /** What the figures of a call begin as. */
  zeros: number[];
  /** For each spot, where its count lies, with its time after it. Empty until a call has added its figures. */
  slots: number[];
}

/** What a block of figures belongs to. */
export interface Owner {
  place: Place;
  /** Only for a row. */
  identity?: RowIdentity;
  lines?: LineTable;
  /** Only for a node of the tree: its parent's block, or 0 for a root. */
  parentAt?: number;
  /** Only for the count of a recursion, which stands below the node that calls: as `Recursion.up`. */
  up?: number;
  onReset?(): void;
}

export interface Memory {
  floats: Float64Array;
  ints: Int32Array;
  /** By block, in the order in which they were made. */
  owners: Map<number, Owner>;
}

/** In a worker: keeps the buffer where the main thread can read it, and tells it the owner of each block. */
export interface Sharing {
  grow(length: number): void;
  announce(at: number, owner?: Owner): void;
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

/** Gives the index in `floats` of a block of zeros, never 0. It may replace `floats` and `ints`. */
export function allocate(): number {
  const at = memory.free.pop() ?? memory.blocks++ * BLOCK_SIZE;
  if (at >= memory.floats.length) {
    const length = at + BLOCK_SIZE * (at >> 8);
    if (isNodeBuild && memory.sharing) memory.sharing.grow(length);
    else moveTo(new Float64Array(length));
  }
  return at;
}

export function setOwner(at: number, owner: Owner): void {
  memory.owners.set(at, owner);
  if (isNodeBuild) memory.sharing?.announce(at, owner);
}

export function release(at: number): void {
  if (memory.owners.delete(at) && isNodeBuild) memory.sharing?.announce(at);
  memory.floats.fill(0, at, at + BLOCK_SIZE);
  memory.free.push(at);
}
