// A worker thread gets no exit event when it is terminated, or when the main thread exits first. So it keeps its
// figures in shared memory, and posts the owner of each block. The main thread then writes what the worker could not.
import { attached } from "../../calls/attach.ts";
import { RELEASE } from "../../model/release.ts";
import { builtin, isWorkerThread, node } from "../../platform/node.ts";
import { shared } from "../../platform/shared.ts";
import { memory, moveTo, type Owner } from "../../record/memory.ts";
import type { SectionName } from "../../record/read.ts";
import type { Wanted } from "../words.ts";

/** The layout of the memory is a release's own, so each release has its own channel. */
export const CHANNEL = `ts-timed@${RELEASE}`;
const OUTPUT_LIST = "ts-timed.output";

/** What a worker posts to the main thread. Each field replaces the value that an earlier update gave. */
export interface Update {
  buffer?: ArrayBufferLike;
  /** With no `owner`, the block is free. */
  block?: { at: number; owner?: Owner };
  wanted?: Wanted & { sections: SectionName[] };
  /** The worker has written its outputs itself. */
  isDone?: true;
}

/** Nothing is posted before the first row, since most workers never have one. */
const worker = shared<{ hasShared?: boolean; wanted?: Wanted }>("worker", {});

function post(update: Update): void {
  if (!worker.hasShared) return;
  try {
    const { BroadcastChannel, threadId } = builtin("worker_threads");
    // The channel is open only for the moment, or it would collect the updates of every other worker.
    const channel = new BroadcastChannel(CHANNEL);
    channel.postMessage({ threadId, ...update });
    channel.close();
  } catch {
    // Without the channel, the worker still writes its own outputs when it ends by itself.
  }
}

export function announceWanted(wanted: Wanted): void {
  worker.wanted = wanted;
  post({ wanted: { ...wanted, sections: attached("section").map(({ name }) => name) } });
}

export function announceDone(): void {
  post({ isDone: true });
}

function grow(length: number): void {
  moveTo(new Float64Array(new SharedArrayBuffer(length * Float64Array.BYTES_PER_ELEMENT)));
  worker.hasShared = true;
  post({ buffer: memory.floats.buffer });
  announceWanted(worker.wanted as Wanted);
}

function announce(at: number): void {
  if (!worker.hasShared) grow(memory.floats.length);
  post({ block: { at, owner: memory.owners.get(at) } });
}

/** Does nothing in the main thread. */
export function shareWithMainThread(wanted: Wanted): void {
  worker.wanted = wanted;
  if (isWorkerThread() && typeof SharedArrayBuffer === "function") memory.sharing = { grow, announce };
}

/** Workers that start later take this list, as they would take `TIMED`. */
export function passToWorkers(list: string): void {
  if (node) builtin("worker_threads").setEnvironmentData?.(OUTPUT_LIST, list);
}

export function listFromParent(): string | undefined {
  if (!isWorkerThread()) return undefined;
  return builtin("worker_threads").getEnvironmentData?.(OUTPUT_LIST) as string | undefined;
}
