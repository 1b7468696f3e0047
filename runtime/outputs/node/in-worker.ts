// A worker thread gets no exit event when it is terminated, or when the main thread exits first. So it keeps its
// figures in shared memory and says what lies where, and the main thread writes what the worker could not.
import type { Place, RowIdentity } from "../../model/types.ts";
import { builtin, isWorkerThread, node } from "../../platform/node.ts";
import { RELEASE, shared } from "../../platform/shared.ts";
import { memory } from "../../record/memory.ts";
import { type Destination, defaultOutput, outputs } from "../output.ts";

export const CHANNEL = `ts-timed@${RELEASE}`;
const OUTPUT_LIST = "ts-timed.output";

export type BlockContent = { row: RowIdentity } | { estimateFor: number } | { place: Place; parentAt: number };

export interface News {
  buffer?: ArrayBufferLike;
  block?: { at: number; content?: BlockContent };
  destinations?: Destination[];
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
  tell({ destinations: defaultOutput.isOn ? [{ print: "table", isDefault: true }] : destinations });
}

export function announceDone(): void {
  if (worker.hasShared) tell({ isDone: true });
}

/** Does nothing in the main thread. */
export function shareWithMainThread(): void {
  if (!isWorkerThread() || typeof SharedArrayBuffer !== "function") return;
  memory.sharing = {
    move(old, length) {
      const floats = new Float64Array(new SharedArrayBuffer(length * Float64Array.BYTES_PER_ELEMENT));
      floats.set(old); // Before the main thread can read it.
      tell({ buffer: floats.buffer });
      worker.hasShared = true;
      announceOutputs();
      return floats;
    },
    describe: (at, content) => tell({ block: { at, content: content as BlockContent } }),
  };
}

/** Workers that start later take this list, as they would take `TIMED`. */
export function passToWorkers(list: string): void {
  if (node) builtin("worker_threads").setEnvironmentData?.(OUTPUT_LIST, list);
}

export function listFromParent(): string | undefined {
  if (!isWorkerThread()) return undefined;
  return builtin("worker_threads").getEnvironmentData?.(OUTPUT_LIST) as string | undefined;
}
