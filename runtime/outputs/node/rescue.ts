// The main thread's side of `in-worker.ts`: writes the outputs of workers that were stopped.
import type { BroadcastChannel, Worker } from "node:worker_threads";
import { callCounts, hasCalls } from "../../model/figures.ts";
import { mergeUnfinished } from "../../model/merge.ts";
import type { Snapshot } from "../../model/types.ts";
import { clockReadMs, now } from "../../platform/clock.ts";
import { builtin } from "../../platform/node.ts";
import { shared } from "../../platform/shared.ts";
import type { Usage } from "../../platform/usage.ts";
import type { Owner } from "../../record/memory.ts";
import { snapshotOf } from "../../record/read.ts";
import { printListings } from "../listing.ts";
import { printTable } from "../table.ts";
import { printTree } from "../tree.ts";
import { CHANNEL, type News } from "./in-worker.ts";
import { saveSnapshot } from "./json.ts";
import { idleReader } from "./worker-idle.ts";

interface KnownWorker {
  buffer: ArrayBufferLike;
  /** In the order in which they were made. */
  owners: Map<number, Owner>;
  outputs?: News["outputs"];
  /** What was last written for it, and where, as JSON. A signal is often followed by an exit. */
  written?: string;
}

type Mail = News & { threadId: number };

const state = shared<{ workers: Map<number, KnownWorker>; inbox?: BroadcastChannel }>("rescue", { workers: new Map() });
const idleReaders = shared("idle-readers", new Map<number, () => Usage>());

function hear({ threadId, buffer, block, outputs, isDone }: Mail): void {
  if (isDone) state.workers.delete(threadId);
  else if (buffer && !state.workers.has(threadId)) {
    state.workers.set(threadId, { buffer, owners: new Map() });
  }
  const worker = state.workers.get(threadId);
  if (!worker) return;
  worker.buffer = buffer ?? worker.buffer;
  worker.outputs = outputs ?? worker.outputs;
  if (block?.owner) worker.owners.set(block.at, block.owner);
  else if (block) worker.owners.delete(block.at);
}

function nextMail(inbox: BroadcastChannel): { message: Mail } | undefined {
  try {
    return builtin("worker_threads").receiveMessageOnPort(inbox as never);
  } catch {
    return undefined; // Only Node reads a BroadcastChannel this way.
  }
}

/** The threads of a process count `performance.now()` from one moment. */
function figuresOf({ buffer, owners, outputs }: KnownWorker, usage: Usage = {}): Snapshot {
  const facts = { floats: new Float64Array(buffer), ints: new Int32Array(buffer), owners, hasTree: outputs?.hasTree };
  const figures = snapshotOf({ ...facts, nowMs: now(), usage, clockReadMs });
  // The rows of a `by` share one place, but each has arrived with a copy of it.
  return { ...figures, unfinished: mergeUnfinished(figures.unfinished ?? []) };
}

export function watchWorker(worker: Worker): void {
  const { BroadcastChannel, isMainThread } = builtin("worker_threads");
  if (!isMainThread) return;
  if (!state.inbox) {
    state.inbox = new BroadcastChannel(CHANNEL);
    state.inbox.onmessage = (event) => hear((event as { data: Mail }).data);
    state.inbox.unref?.();
  }
  const { threadId } = worker;
  idleReaders.set(threadId, idleReader(worker));
  worker.prependOnceListener("exit", () => {
    rescueWorkers(threadId);
    state.workers.delete(threadId);
    idleReaders.delete(threadId);
  });
}

/** Writes the outputs of one worker, or of all, unless they have done so themselves. */
export function rescueWorkers(only?: number): void {
  const { inbox, workers } = state;
  if (!inbox) return;
  for (let mail = nextMail(inbox); mail; mail = nextMail(inbox)) hear(mail.message);
  for (const [threadId, worker] of workers) {
    if (only !== undefined && threadId !== only) continue;
    const figures = figuresOf(worker, idleReaders.get(threadId)?.());
    const text = JSON.stringify([callCounts(figures), worker.outputs]);
    if (text === worker.written) continue;
    worker.written = text;
    for (const destination of worker.outputs?.destinations ?? []) {
      if ("path" in destination) saveSnapshot(destination.path, figures);
      else if (!hasCalls(figures)) continue;
      else if (destination.print === "tree") printTree(figures, `worker thread ${threadId}`);
      else if (destination.print === "table") printTable(figures, destination.isDefault, `worker thread ${threadId}`);
      else printListings(figures, destination.print, `worker thread ${threadId}`);
    }
  }
}
