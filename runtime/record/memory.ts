// The numbers that recording changes lie in blocks of one buffer. So a call allocates nothing, many hot functions share
// few cache lines, and the main thread can read the figures of a worker that was stopped.
import { shared } from "../platform/shared.ts";

/** In floats. It holds a row's figures and page table, or a page of 64 counts. */
const BLOCK_SIZE = 35;

export interface View {
  floats: Float64Array;
  ints: Uint32Array;
}

/** In a worker: keeps the buffer where the main thread can read it, and tells it what each block holds. */
export interface Sharing {
  move(old: Float64Array, length: number): Float64Array;
  /** With no `content`, the block is free. */
  describe(at: number, content?: object): void;
}

export const memory: View & { free: number[]; sharing?: Sharing } = shared("memory", {
  floats: new Float64Array(BLOCK_SIZE),
  ints: new Uint32Array(),
  free: [],
});

function grow(): void {
  const old = memory.floats;
  const length = old.length + BLOCK_SIZE * (16 + (old.length >> 8));
  const floats = memory.sharing?.move(old, length) ?? new Float64Array(length);
  const ints = new Uint32Array(floats.buffer);
  floats.set(old);
  memory.floats = floats;
  memory.ints = ints;
  for (let at = length - BLOCK_SIZE; at >= old.length; at -= BLOCK_SIZE) memory.free.push(at);
}

/** Gives the index in `floats` of a block of zeros, never 0: that block stays all zeros. It may replace `floats` and `ints`. */
export function allocate(): number {
  if (memory.free.length === 0) grow();
  return memory.free.pop() as number;
}

export function clear(at: number): void {
  memory.floats.fill(0, at, at + BLOCK_SIZE);
}

export function release(at: number): void {
  clear(at);
  memory.free.push(at);
}
