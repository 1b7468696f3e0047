// The main thread's side of `in-worker.ts`: writes the outputs of workers that were stopped.
import type { BroadcastChannel, Worker } from "node:worker_threads";
import { hasCalls } from "../../model/figures.ts";
import { mergeUnfinished } from "../../model/merge.ts";
import type { Row, Snapshot, Unfinished } from "../../model/types.ts";
import { builtin } from "../../platform/node.ts";
import { shared } from "../../platform/shared.ts";
import { callsInProgress, readRow } from "../../record/figures.ts";
import { type NodeBlock, readTree } from "../../record/tree-figures.ts";
import { additionTo, addToRow } from "../../sites/sampling/estimate.ts";
import type { Destination } from "../output.ts";
import { printTable } from "../table.ts";
import { printTree } from "../tree.ts";
import { type BlockContent, CHANNEL, type News } from "./in-worker.ts";
import { saveSnapshot } from "./json.ts";

interface KnownWorker {
  buffer: ArrayBufferLike;
  /** In the order in which they were made. */
  blocks: Map<number, BlockContent>;
  destinations: Destination[];
  /** What was last written for it, and where, as JSON. A signal is often followed by an exit. */
  written?: string;
}

type Mail = News & { threadId: number };

const state = shared<{ workers: Map<number, KnownWorker>; inbox?: BroadcastChannel }>("rescue", { workers: new Map() });

function hear({ threadId, buffer, block, destinations, isDone }: Mail): void {
  if (isDone) state.workers.delete(threadId);
  else if (buffer && !state.workers.has(threadId)) {
    state.workers.set(threadId, { buffer, blocks: new Map(), destinations: [] });
  }
  const worker = state.workers.get(threadId);
  if (!worker) return;
  worker.buffer = buffer ?? worker.buffer;
  worker.destinations = destinations ?? worker.destinations;
  if (block?.content) worker.blocks.set(block.at, block.content);
  else if (block) worker.blocks.delete(block.at);
}

function nextMail(inbox: BroadcastChannel): { message: Mail } | undefined {
  try {
    return builtin("worker_threads").receiveMessageOnPort(inbox as never);
  } catch {
    return undefined; // Only Node reads a BroadcastChannel this way.
  }
}

function snapshotOf({ buffer, blocks }: KnownWorker): Snapshot {
  const view = { floats: new Float64Array(buffer), ints: new Uint32Array(buffer) };
  const rows = new Map<number, Row>();
  const nodes: NodeBlock[] = [];
  const unfinished: Unfinished[] = [];
  for (const [at, content] of blocks) {
    if ("row" in content) {
      const { labels, by, unit, ...place } = content.row;
      const row = readRow(content.row, at, view);
      rows.set(at, { ...row, errors: Math.min(row.errors, row.calls) }); // The worker may be writing while this reads.
      if (callsInProgress(at, view) > 0) unfinished.push({ ...place, calls: callsInProgress(at, view) });
    }
    if ("place" in content) nodes.push({ ...content, at });
    const estimated = "estimateFor" in content && rows.get(content.estimateFor);
    if (estimated) addToRow(estimated, additionTo(estimated, at, view));
  }
  const functions = [...rows.values()].filter((row) => row.calls > 0);
  return {
    format: 1,
    functions,
    unfinished: mergeUnfinished(unfinished),
    ...(nodes.length > 0 && { tree: readTree(nodes, functions, view) }),
  };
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
  worker.prependOnceListener("exit", () => {
    rescueWorkers(threadId);
    state.workers.delete(threadId);
  });
}

/** Writes the outputs of one worker, or of all, unless they have done so themselves. */
export function rescueWorkers(only?: number): void {
  const { inbox, workers } = state;
  if (!inbox) return;
  for (let mail = nextMail(inbox); mail; mail = nextMail(inbox)) hear(mail.message);
  for (const [threadId, worker] of workers) {
    if (only !== undefined && threadId !== only) continue;
    const figures = snapshotOf(worker);
    const text = JSON.stringify([figures, worker.destinations]);
    if (text === worker.written) continue;
    worker.written = text;
    for (const destination of worker.destinations) {
      if ("path" in destination) saveSnapshot(destination.path, figures);
      else if (!hasCalls(figures)) continue;
      else if (destination.print === "tree") printTree(figures, `worker thread ${threadId}`);
      else printTable(figures, destination.isDefault, `worker thread ${threadId}`);
    }
  }
}
