// A worker thread gets no exit event when it is terminated, or when the main thread exits first. So it keeps its
// figures in shared memory, and the main thread writes what the worker could not.
import { rowKey } from "../merge.ts";
import { builtin } from "../node.ts";
import { registry } from "../registry.ts";
import { CALLS, readRow, viewCounts } from "../tally.ts";
import type { RowIdentity } from "../types.ts";
import { saveSnapshot } from "./json.ts";
import { headingFor, printRows } from "./table.ts";

const CHANNEL = "ts-timed";

type Destination = string | true;
interface SharedRow {
  identity: RowIdentity;
  buffer: SharedArrayBuffer;
}
type News = { row: SharedRow; destinations: Destination[] } | { destinations: Destination[] } | { done: true };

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

function destinations(): Destination[] {
  return registry.usesDefault ? [true] : registry.outputs.flatMap((output) => output.destination ?? []);
}

let hasShared = false;

/** Makes this thread, if it turns out to be a worker, keep its figures where the main thread can read them. */
export function shareWithMainThread(): void {
  registry.share = (identity, bytes) => {
    if (builtin("worker_threads").isMainThread || typeof SharedArrayBuffer !== "function") return undefined;
    const buffer = new SharedArrayBuffer(bytes);
    hasShared = true;
    tell({ row: { identity, buffer }, destinations: destinations() });
    return buffer;
  };
  registry.outputsChanged = () => hasShared && tell({ destinations: destinations() });
}

export function tellMainThreadDone(): void {
  if (hasShared) tell({ done: true });
}

const workers = new Map<number, { rows: Map<string, SharedRow>; destinations: Destination[] }>();
let inbox: import("node:worker_threads").BroadcastChannel | undefined;

function hear(news: News & { threadId: number }): void {
  if ("done" in news) {
    workers.delete(news.threadId);
    return;
  }
  const rows = workers.get(news.threadId)?.rows ?? new Map<string, SharedRow>();
  if ("row" in news) rows.set(rowKey(news.row.identity), news.row);
  workers.set(news.threadId, { rows, destinations: news.destinations });
}

export function watchWorker(worker: import("node:worker_threads").Worker): void {
  const { BroadcastChannel, isMainThread } = builtin("worker_threads");
  if (!isMainThread) return;
  if (!inbox) {
    inbox = new BroadcastChannel(CHANNEL);
    inbox.onmessage = (event) => hear((event as { data: Parameters<typeof hear>[0] }).data);
    inbox.unref?.();
  }
  const { threadId } = worker;
  worker.prependOnceListener("exit", () => {
    rescueWorkers(threadId);
    workers.delete(threadId);
  });
}

/** Writes the outputs of one worker, or of all, unless they have done so themselves. */
export function rescueWorkers(only?: number): void {
  if (!inbox) return;
  const next = (): { message: Parameters<typeof hear>[0] } | undefined => {
    try {
      return builtin("worker_threads").receiveMessageOnPort(inbox as never);
    } catch {
      return undefined; // Only Node reads a BroadcastChannel this way.
    }
  };
  for (let mail = next(); mail; mail = next()) hear(mail.message);
  for (const [threadId, worker] of workers) {
    if (only !== undefined && threadId !== only) continue;
    const functions = [...worker.rows.values()].flatMap(({ identity, buffer }) => {
      const counts = viewCounts(buffer);
      return counts.figures[CALLS] > 0 ? readRow(identity, counts) : [];
    });
    for (const destination of worker.destinations) {
      if (destination !== true) saveSnapshot(destination, { format: 1, functions });
      else if (functions.length > 0) printRows(functions, headingFor(`worker thread ${threadId}`));
    }
  }
}
