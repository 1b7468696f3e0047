// Writes a thread's facts to the run's folder.
import fs from "node:fs";
import path from "node:path";
import { COPIES, clockReadMs, copyOf, headerOf, now, type SharedThread, type Usage } from "../runtime/api/agent.ts";
import { orUndefined } from "../transformer/core/or-undefined.ts";
import { type Cause, type FiguresHeader, factsIn, type Kind } from "./facts.ts";
import type { Run } from "./run.ts";

// Kept from the start, since the program may replace it.
const cpuUsage = process.cpuUsage.bind(process);

const encoder = new TextEncoder();

export function cpuMs(): number {
  const { user, system } = cpuUsage();
  return (user + system) / 1000;
}

export function factsFile({ folder, processKey }: Run, threadId: number, number: number, kind: Kind): string {
  return path.join(factsIn(folder), `${process.pid}-${threadId}-${processKey}.${number}.${kind}`);
}

/** The file gets its name once it is whole. Gives false if the disk is full, or the command has gone with its folder. */
export function handOver(file: string, first: object, ...rest: Uint8Array[]): boolean {
  const draft = `${file}.draft`;
  try {
    const fd = fs.openSync(draft, "w");
    try {
      for (const bytes of [encoder.encode(`${JSON.stringify(first)}\n`), ...rest]) {
        for (let done = 0; done < bytes.length; ) done += fs.writeSync(fd, bytes, done);
      }
    } finally {
      fs.closeSync(fd);
    }
    fs.renameSync(draft, file);
    return true;
  } catch {
    orUndefined(() => fs.unlinkSync(draft));
    return false;
  }
}

function withoutLastZeros(bytes: Uint8Array): Uint8Array {
  const ints = new Int32Array(bytes.buffer);
  let length = ints.length;
  while (length > 0 && ints[length - 1] === 0) length--;
  return bytes.subarray(0, length * Int32Array.BYTES_PER_ELEMENT);
}

/** Gives the file's number, if it was written. */
export function handOverFigures(run: Run, thread: SharedThread, cause: Cause, usage: Usage): number | undefined {
  const number = Atomics.add(headerOf(thread.journal), COPIES, 1);
  const { figures, journal } = copyOf(thread);
  const header: FiguresHeader = {
    nowMs: now(),
    usage,
    cpuMs: cpuMs(),
    clockReadMs: clockReadMs(),
    journalBytes: journal.length,
    memoryBytes: figures.length,
  };
  return handOver(factsFile(run, thread.threadId, number, cause), header, journal, withoutLastZeros(figures))
    ? number
    : undefined;
}
