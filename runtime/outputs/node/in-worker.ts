// A worker thread gets no exit event when it is terminated, or when the main thread exits first. So it keeps its
// figures in shared memory and says what lies where, and the main thread writes what the worker could not.
import { builtin, isWorkerThread, node } from "../../platform/node.ts";
import { RELEASE, shared } from "../../platform/shared.ts";
import { memory, moveTo, type Owner } from "../../record/memory.ts";
import { live } from "../../record/snapshot.ts";
import { type Destination, defaultOutput, outputs } from "../output.ts";

/** The main thread hears a worker only in the releases that it has loaded itself. */
export const CHANNEL = `ts-timed@${RELEASE}`;
const OUTPUT_LIST = "ts-timed.output";

export interface News {
  buffer?: ArrayBufferLike;
  /** With no `owner`, the block is free. */
  block?: { at: number; owner?: Owner };
  outputs?: { destinations: Destination[]; hasTree?: boolean };
  isDone?: true;
}

const worker = shared("worker", { hasShared: false });

function tell(news: News): void {
  try {
    const { BroadcastChannel, threadId } = builtin("worker_threads");
    // Open only for the moment, or it would collect the news of every other worker.
    const channel = new BroadcastChannel(CHANNEL);
    channel.postMessage({ threadId, ...news });
    channel.close();
  } catch {
    // Without the channel, the worker still writes its own outputs when it ends by itself.
  }
}

export function announceOutputs(): void {
  if (!worker.hasShared) return;
  const destinations = outputs.flatMap((output) => output.destination ?? []);
  const { hasTree } = live;
  tell({
    outputs: { hasTree, destinations: defaultOutput.isOn ? [{ print: "table", isDefault: true }] : destinations },
  });
}

export function announceDone(): void {
  if (worker.hasShared) tell({ isDone: true });
}

function grow(length: number): void {
  moveTo(new Float64Array(new SharedArrayBuffer(length * Float64Array.BYTES_PER_ELEMENT)));
  tell({ buffer: memory.floats.buffer });
  worker.hasShared = true;
  announceOutputs();
}

function announce(at: number, owner?: Owner): void {
  if (!worker.hasShared) grow(memory.floats.length);
  const facts = owner && {
    place: owner.place,
    identity: owner.identity,
    lines: owner.lines,
    parentAt: owner.parentAt,
    up: owner.up,
  };
  tell({ block: { at, owner: facts } });
}

/** Does nothing in the main thread. */
export function shareWithMainThread(): void {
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
