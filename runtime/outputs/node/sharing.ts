// Lets other threads read this thread's facts. A worker gets no exit event when it is stopped, and a main thread that waits
// in a system call cannot be interrupted. Another thread then writes their outputs.
import { attached } from "../../calls/attach.ts";
import { RELEASE } from "../../model/release.ts";
import { isShared } from "../../platform/buffer.ts";
import { threadName } from "../../platform/host.ts";
import { builtin, isWorkerThread } from "../../platform/node.ts";
import { shared } from "../../platform/shared.ts";
import type { SharedThread } from "../../record/copy.ts";
import { headerOf, Journal, LAST_WRITER } from "../../record/journal.ts";
import { memory } from "../../record/memory.ts";
import type { SectionName } from "../../record/read.ts";
import type { Wanted } from "../words.ts";

/** The layout of the memory is a release's own, so each release has its own channel. */
export const CHANNEL = `ts-timed@${RELEASE}`;
const OUTPUT_LIST = "ts-timed.output";

/** The journal's entry that says how the thread's figures are to be written. */
export const WANTED = "wanted";
export type WantedEntry = Wanted & { sections: SectionName[] };

/** What workers post on the channel: each its own buffers, and the id of a worker of its own that has ended. */
export type Message = SharedThread | { endedId: number };

export const sharing = shared<{ wanted?: Wanted; journal?: Journal }>("sharing", {});

export function post(message: Message): void {
  try {
    // The channel is open only for the moment, or it would collect the messages of every other worker.
    const channel = new (builtin("worker_threads").BroadcastChannel)(CHANNEL);
    channel.postMessage(message);
    channel.close();
  } catch {
    // Without the channel, a worker still writes its own outputs when it ends by itself.
  }
}

function noteWanted(): void {
  sharing.journal?.set(WANTED, { ...sharing.wanted, sections: attached("section").map(({ name }) => name) });
}

export function announceWanted(wanted: Wanted): void {
  sharing.wanted = wanted;
  noteWanted();
  for (const each of attached("outputsChanged")) each();
}

// The values of `LAST_WRITER`, after 0.
const WRITING = 1;
const WRITTEN = 2;
const BY_STAND_IN = 3;
/** A stand-in waits this long for a thread that is writing, and may have been stopped in the middle. */
const WRITING_MS = 1000;

/** Gives false if another thread has taken over this thread's last outputs. */
export function claimEnd(): boolean {
  return !sharing.journal || Atomics.compareExchange(sharing.journal.header, LAST_WRITER, 0, WRITING) !== BY_STAND_IN;
}

export function announceEnd(): void {
  if (!sharing.journal) return;
  Atomics.store(sharing.journal.header, LAST_WRITER, WRITTEN);
  Atomics.notify(sharing.journal.header, LAST_WRITER);
}

export function hasEnded({ journal }: SharedThread): boolean {
  return Atomics.load(headerOf(journal), LAST_WRITER) > WRITING;
}

/** Takes over the last outputs of another thread. Gives false if they have been written. */
export function takeOver({ journal }: SharedThread): boolean {
  const header = headerOf(journal);
  if (Atomics.compareExchange(header, LAST_WRITER, 0, BY_STAND_IN) === 0) return true;
  Atomics.wait(header, LAST_WRITER, WRITING, WRITING_MS);
  return Atomics.compareExchange(header, LAST_WRITER, WRITING, BY_STAND_IN) === WRITING;
}

/** Starts the journal, unless it has been started. */
export function shareThread(): SharedThread {
  if (!sharing.journal) {
    memory.journal = sharing.journal = new Journal(memory.owners);
    noteWanted();
  }
  const { threadId } = builtin("worker_threads");
  return { threadId, name: threadName(), figures: memory.floats.buffer, journal: sharing.journal.floats.buffer };
}

/** Does nothing in the main thread. */
export function shareWithMainThread(): void {
  if (isWorkerThread() && isShared(memory.floats.buffer)) post(shareThread());
}

/** Workers that start later take this list, as they would take `TIMED`. */
export function passToWorkers(list: string): void {
  try {
    builtin("worker_threads").setEnvironmentData(OUTPUT_LIST, list);
  } catch {
    // The host has no workers. workerd has the function, which throws.
  }
}

export function listFromParent(): string | undefined {
  if (!isWorkerThread()) return undefined;
  return builtin("worker_threads").getEnvironmentData?.(OUTPUT_LIST) as string | undefined;
}
