// Keeps track of the workers that have shared their memory, in the main thread, and says when one has stopped.
import type { BroadcastChannel, Worker } from "node:worker_threads";
import { beforeTerminate } from "../../../node-patches/worker-terminate.ts";
import { attached } from "../../calls/attach.ts";
import { now } from "../../platform/clock.ts";
import { builtin, isNodeItself, isWorkerThread } from "../../platform/node.ts";
import { shared } from "../../platform/shared.ts";
import type { Usage } from "../../platform/usage.ts";
import type { SharedThread } from "../../record/copy.ts";
import { CHANNEL, hasEnded, type Message, post, takeOver } from "./sharing.ts";

const state = shared<{
  /** By thread id. A worker that another worker has started has no reader of its usage. */
  threads: Map<number, SharedThread>;
  usageReaders: Map<number, () => Usage>;
  inbox?: BroadcastChannel;
}>("workers", { threads: new Map(), usageReaders: new Map() });

function standIn(thread: SharedThread): void {
  const usage = state.usageReaders.get(thread.threadId)?.() ?? {};
  for (const each of attached("standIn")) each(thread, usage);
}

function receive(message: Message): void {
  if ("threadId" in message) {
    state.threads.set(message.threadId, message);
    for (const each of attached("workerShared")) each(message);
    return;
  }
  const thread = state.threads.get(message.endedId);
  if (thread && takeOver(thread)) standIn(thread);
  state.threads.delete(message.endedId);
  state.usageReaders.delete(message.endedId);
}

function nextMessage(): Message | undefined {
  try {
    return state.inbox && builtin("worker_threads").receiveMessageOnPort(state.inbox as never)?.message;
  } catch {
    return undefined; // Only Node can read a BroadcastChannel this way.
  }
}

/** The workers that have not written their outputs for the last time. */
export function runningWorkers(): SharedThread[] {
  for (let message = nextMessage(); message; message = nextMessage()) receive(message);
  return [...state.threads.values()].filter((thread) => !hasEnded(thread));
}

/** Workers that are still running when the process ends get no exit event. */
export function standInForWorkers(isLast: boolean): void {
  for (const thread of runningWorkers()) if (!isLast || takeOver(thread)) standIn(thread);
}

/** Node gives a worker's idle time only until the worker is stopped. */
function usageReader(worker: Worker): () => Usage {
  let atStop: { nowMs: number; idleMs: number } | undefined;
  // Taken now, since `timed run` watches for the program's own readings.
  const { eventLoopUtilization } = worker.performance;
  // The id is -1 once the worker has ended, as from lack of memory.
  const read = (): number | undefined => (worker.threadId < 0 ? undefined : eventLoopUtilization().idle);
  beforeTerminate(worker, () => {
    const idleMs = read();
    if (idleMs !== undefined) atStop ??= { nowMs: now(), idleMs };
  });
  return () => ({ idleMs: atStop ? atStop.idleMs + (now() - atStop.nowMs) : read() });
}

/** Takes each worker that this thread starts. */
export function watchWorker(worker: Worker): void {
  const ended = { endedId: worker.threadId };
  if (isWorkerThread()) return void worker.prependOnceListener("exit", () => post(ended));
  if (!state.inbox) {
    state.inbox = new (builtin("worker_threads").BroadcastChannel)(CHANNEL);
    state.inbox.onmessage = (event) => receive((event as { data: Message }).data);
    state.inbox.unref?.();
  }
  if (isNodeItself) state.usageReaders.set(worker.threadId, usageReader(worker));
  worker.prependOnceListener("exit", () => {
    runningWorkers();
    receive(ended);
  });
}
