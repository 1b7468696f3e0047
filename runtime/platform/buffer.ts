// Arrays that other threads can read. Such an array grows in place, so another thread needs its buffer only once.
import * as portable from "./buffer.browser.ts";
import { isNodeItself, isWorkerThread } from "./node.ts";

/** Only addresses are reserved, and no memory. */
const MOST_BYTES = 2 ** 30;

export function isShared(buffer: ArrayBufferLike): buffer is SharedArrayBuffer {
  return (buffer as SharedArrayBuffer).growable === true;
}

export function lengthened(length: number, old?: Float64Array): portable.Views {
  const bytes = length * Float64Array.BYTES_PER_ELEMENT;
  try {
    const isWanted = !old && (isNodeItself || isWorkerThread());
    const buffer = isWanted ? new SharedArrayBuffer(0, { maxByteLength: MOST_BYTES }) : old?.buffer;
    if (buffer && isShared(buffer)) {
      buffer.grow(bytes);
      // With a length of its own, an array is as fast as any other.
      return { floats: new Float64Array(buffer, 0, length), ints: new Int32Array(buffer, 0, length * 2) };
    }
  } catch {
    // The host has no shared memory, or no more addresses. The thread can still write its figures itself.
  }
  return portable.lengthened(length, old);
}
