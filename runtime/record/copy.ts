// A thread's facts as another thread or process reads them.
import { type Entries, readJournal, textOf } from "./journal.ts";
import type { Memory, Owner } from "./memory.ts";

export interface SharedThread {
  threadId: number;
  /** For the heading of its table. */
  name: string | undefined;
  /** These two buffers hold all of its facts. */
  figures: ArrayBufferLike;
  journal: ArrayBufferLike;
}

export interface Copy {
  figures: Uint8Array;
  /** The journal's text. */
  journal: Uint8Array;
}

/** The thread may be running. An owner is noted before its block is used, so the journal is read last. */
export function copyOf({ figures, journal }: SharedThread): Copy {
  return { figures: new Uint8Array(figures, 0, figures.byteLength).slice(), journal: textOf(journal) };
}

/** `figures` has to begin at a multiple of 8 bytes. */
export function readCopy({ figures, journal }: Copy): Memory & { entries: Entries } {
  const entries = readJournal(journal);
  const floats = new Float64Array(figures.buffer, figures.byteOffset, figures.length / 8);
  const ints = new Int32Array(figures.buffer, figures.byteOffset, floats.length * 2);
  const owned = [...entries].filter(([key]) => typeof key === "number" && key < floats.length);
  return { floats, ints, owners: new Map(owned as [number, Owner][]), entries };
}
