// The main thread's side of `in-worker.ts`: writes the outputs of workers that were stopped.
import type { BroadcastChannel, Worker } from "node:worker_threads";
import type { Attachment } from "../../calls/attach.ts";
import { callCounts, hasCalls } from "../../model/figures.ts";
import type { Snapshot } from "../../model/types.ts";
import { clockReadMs, now } from "../../platform/clock.ts";
import { builtin } from "../../platform/node.ts";
import { shared } from "../../platform/shared.ts";
import type { Usage } from "../../platform/usage.ts";
import { LAST_SNAPSHOT, type Owner } from "../../record/memory.ts";
import { snapshotOf } from "../../record/read.ts";
import { readEstimates } from "../../record/read-estimates.ts";
import { SECTIONS } from "../../record/sections.ts";
import { printFigures, saveFigures } from "../words.ts";
import { CHANNEL, type Update } from "./in-worker.ts";
import { idleReader } from "./worker-idle.ts";

interface KnownWorker extends Pick<Update, "buffer" | "wanted"> {
  /** A copy of the worker's `memory.owners`. */
  owners: Map<number, Owner>;
  readUsage?(): Usage;
  /** The calls and the words of the last writing, as JSON. A signal is often followed by an exit, with nothing new. */
  written?: string;
}

type Message = Update & { threadId: number };

const state = shared<{ workers: Map<number, KnownWorker>; inbox?: BroadcastChannel }>("rescue", { workers: new Map() });

function applyUpdate({ threadId, block, isDone, ...changed }: Message): void {
  // A worker that another worker has started is known only by its updates.
  if (changed.buffer && !state.workers.has(threadId)) state.workers.set(threadId, { owners: new Map() });
  const worker = state.workers.get(threadId);
  if (!worker) return;
  Object.assign(worker, changed);
  if (block?.owner) worker.owners.set(block.at, block.owner);
  else if (block) worker.owners.delete(block.at);
  if (isDone) state.workers.delete(threadId);
}

function nextMessage(inbox: BroadcastChannel): Message | undefined {
  try {
    return builtin("worker_threads").receiveMessageOnPort(inbox as never)?.message;
  } catch {
    return undefined; // Only Node can read a BroadcastChannel this way.
  }
}

function figuresOf({ owners, wanted, readUsage }: KnownWorker, buffer: ArrayBufferLike): Snapshot {
  const floats = new Float64Array(buffer);
  // All threads of a process count `performance.now()` from one moment, unless a test has replaced that clock.
  const nowMs = Math.max(now(), floats[LAST_SNAPSHOT]);
  const recorded = { floats, ints: new Int32Array(buffer), owners, nowMs, usage: readUsage?.() ?? {}, clockReadMs };
  return snapshotOf(recorded, readEstimates, wanted?.sections.map((name) => SECTIONS[name]) ?? []);
}

export function watchWorker(worker: Worker): void {
  const { BroadcastChannel, isMainThread } = builtin("worker_threads");
  if (!isMainThread) return;
  if (!state.inbox) {
    state.inbox = new BroadcastChannel(CHANNEL);
    state.inbox.onmessage = (event) => applyUpdate((event as { data: Message }).data);
    state.inbox.unref?.();
  }
  const { threadId } = worker;
  state.workers.set(threadId, { owners: new Map(), ...state.workers.get(threadId), readUsage: idleReader(worker) });
  worker.prependOnceListener("exit", () => {
    rescueWorkers(threadId);
    state.workers.delete(threadId);
  });
}

/** Writes the outputs of one worker, or of all, unless they have done so themselves. */
function rescueWorkers(only?: number): void {
  const { inbox, workers } = state;
  if (!inbox) return;
  for (let message = nextMessage(inbox); message; message = nextMessage(inbox)) applyUpdate(message);
  for (const [threadId, worker] of workers) {
    const { buffer, wanted } = worker;
    if (!buffer || !wanted || (only !== undefined && threadId !== only)) continue;
    const figures = figuresOf(worker, buffer);
    const written = JSON.stringify([callCounts(figures), wanted]);
    if (written === worker.written) continue;
    worker.written = written;
    saveFigures(wanted, figures);
    if (hasCalls(figures)) printFigures(wanted, figures, `worker thread ${threadId}`);
  }
}

/** Workers that are still running when the process ends get no exit event. */
export const writesWorkers: Attachment = {
  write: (occasion) => (occasion === "exit" || occasion === "signal") && rescueWorkers(),
};
