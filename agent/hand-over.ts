// Writes a thread's facts to the run's folder.
import fs from "node:fs";
import path from "node:path";
import { COPIES, clockReadMs, copyOf, headerOf, now, type SharedThread, type Usage } from "../runtime/api/agent.ts";
import { orUndefined } from "../transformer/core/or-undefined.ts";
import { type Cause, type FiguresHeader, factsIn, type Kind } from "./facts.ts";
import type { Run } from "./run.ts";

// Kept from the start, since the program may replace them.
const { closeSync, openSync, renameSync, unlinkSync, writeSync } = fs;
const { join } = path;
const { stringify } = JSON;
const { add } = Atomics;
const bytesOf = Buffer.from.bind(Buffer);
const cpuUsage = process.cpuUsage.bind(process);
const { pid } = process;

export function cpuMs(): number {
  const { user, system } = cpuUsage();
  return (user + system) / 1000;
}

export function factsFile({ folder, processKey }: Run, threadId: number, number: number, kind: Kind): string {
  return join(factsIn(folder), `${pid}-${threadId}-${processKey}.${number}.${kind}`);
}

/** The file gets its name once it is whole. Gives false if the disk is full, or the command has gone with its folder. */
export function handOver(file: string, first: object, ...rest: Uint8Array[]): boolean {
  const draft = `${file}.draft`;
  try {
    const fd = openSync(draft, "w");
    try {
      for (const bytes of [bytesOf(`${stringify(first)}\n`), ...rest]) {
        for (let done = 0; done < bytes.length; ) done += writeSync(fd, bytes, done);
      }
    } finally {
      closeSync(fd);
    }
    renameSync(draft, file);
    return true;
  } catch {
    orUndefined(() => unlinkSync(draft));
    return false;
  }
}

/** Gives the file's number, if it was written. */
export function handOverFigures(run: Run, thread: SharedThread, cause: Cause, usage: Usage): number | undefined {
  const number = add(headerOf(thread.journal), COPIES, 1);
  const { figures, journal } = copyOf(thread);
  const header: FiguresHeader = {
    nowMs: now(),
    usage,
    cpuMs: cpuMs(),
    clockReadMs: clockReadMs(),
    journalBytes: journal.length,
  };
  return handOver(factsFile(run, thread.threadId, number, cause), header, journal, figures) ? number : undefined;
}
