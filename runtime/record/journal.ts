// The facts that are not numbers, such as the owner of each block, in a form that another thread or process can read.
// A journal is a map that is written as text: a line of JSON for each change, `[key, value]`, or `[key]` for a deletion.
import { lengthened } from "../platform/buffer.ts";
import { builtin } from "../platform/node.ts";

/** The owner of a block has the block's index as its key. Any other entry has a name. */
export type Entries = Map<number | string, unknown>;

// The integers before the text.
const LENGTH = 0;
/** Goes up before and after the text is written anew, so that a reader can tell that its copy is spoilt. */
const EDITION = 1;
/** Who writes the thread's last outputs. See `outputs/node/sharing.ts`. */
export const LAST_WRITER = 2;
/** How many copies of the thread's facts have been made. `timed run` keeps the one with the highest number. */
export const COPIES = 3;
const HEADER_BYTES = 16;
const FIRST_BYTES = 2 ** 16;

export function headerOf(buffer: ArrayBufferLike): Int32Array {
  return new Int32Array(buffer, 0, HEADER_BYTES / Int32Array.BYTES_PER_ELEMENT);
}

export class Journal {
  readonly entries: Entries;
  floats: Float64Array = lengthened(FIRST_BYTES / Float64Array.BYTES_PER_ELEMENT).floats;
  header: Int32Array = headerOf(this.floats.buffer);
  bytes: Uint8Array = new Uint8Array(this.floats.buffer, 0, FIRST_BYTES);
  /** How many lines the text has, or `Infinity` if the text lacks a change. */
  lines: number = Infinity;
  readonly encoder: InstanceType<typeof TextEncoder> = new (builtin("util").TextEncoder)();

  constructor(entries: Entries) {
    this.entries = new Map(entries);
    this.rewrite();
  }

  set(key: number | string, value?: unknown): void {
    const { entries, lines } = this;
    if (value === undefined) entries.delete(key);
    else entries.set(key, value);
    this.lines = Infinity;
    try {
      // The text stays within a few times the size of the map, however often the figures are reset.
      if (lines > 2 * entries.size + 100) this.rewrite();
      else {
        this.append(key, value);
        this.lines = lines + 1;
      }
    } catch {
      // The stack is full. The next change writes the text anew.
    }
  }

  rewrite(): void {
    Atomics.or(this.header, EDITION, 1);
    Atomics.store(this.header, LENGTH, 0);
    for (const [key, value] of this.entries) this.append(key, value);
    Atomics.add(this.header, EDITION, 1);
    this.lines = this.entries.size;
  }

  append(key: number | string, value: unknown): void {
    const line = `${JSON.stringify(value === undefined ? [key] : [key, value])}\n`;
    const start = HEADER_BYTES + this.header[LENGTH];
    // UTF-8 takes at most three bytes for each unit of a string.
    const mostBytes = start + line.length * 3;
    if (mostBytes > this.bytes.length) {
      this.floats = lengthened(Math.ceil(mostBytes / 4), this.floats).floats;
      this.header = headerOf(this.floats.buffer);
      this.bytes = new Uint8Array(this.floats.buffer, 0, this.floats.byteLength);
    }
    Atomics.add(this.header, LENGTH, this.encoder.encodeInto(line, this.bytes.subarray(start)).written);
  }
}

const MOST_TRIES = 100;

/** A copy of the text, from any thread. A thread that was stopped while it wrote the text anew has left a part of it. */
export function textOf(buffer: ArrayBufferLike): Uint8Array {
  const header = headerOf(buffer);
  for (let tries = 1; ; tries++) {
    const edition = Atomics.load(header, EDITION);
    const text = new Uint8Array(buffer, HEADER_BYTES, Atomics.load(header, LENGTH)).slice();
    if (tries === MOST_TRIES || (edition % 2 === 0 && Atomics.load(header, EDITION) === edition)) return text;
    Atomics.wait(header, EDITION, edition, 1);
  }
}

export function readJournal(text: Uint8Array): Entries {
  const entries: Entries = new Map();
  for (const line of new (builtin("util").TextDecoder)().decode(text).split("\n").slice(0, -1)) {
    const [key, value] = JSON.parse(line);
    if (value === undefined) entries.delete(key);
    else entries.set(key, value);
  }
  return entries;
}
