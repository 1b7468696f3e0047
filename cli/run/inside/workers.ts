// A worker that is stopped gets no exit event, and only it can take its profile. So it is first interrupted through the
// inspector, however busy it is, to write its figures.
import { subscribe } from "node:diagnostics_channel";
import { isMainThread, threadId, type Worker } from "node:worker_threads";
import { BLOCKED_MS, block, WRITE_MS } from "./controls.ts";

/** The key of the symbol under which a worker's `process` holds the function that writes its figures. */
const SAVE_WORKER = "ts-timed.save-worker";

/** Kept from the start, since the program may fake it. */
const now = performance.now.bind(performance);

/**
 * Yields for as long as the caller has to wait. Each worker answers twice: at once, and when it has written. To stop it
 * before the second answer could fail to stop it.
 */
export function* savingWorkers(isWanted: (threadId: number) => boolean): Generator<void> {
  const expressions = ["0", `void process[Symbol.for("${SAVE_WORKER}")]?.()`];
  const answers = new Map<string, number>();
  let isListed = false;
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  session[isMainThread ? "connect" : "connectToMainThread"]();
  session.on("NodeWorker.attachedToWorker", ({ params: { sessionId, workerInfo } }) => {
    const id = Number(/\d+/.exec(workerInfo.title)?.[0]);
    if (id === threadId || !isWanted(id)) return;
    answers.set(sessionId, 0);
    for (const [index, expression] of expressions.entries()) {
      const message = JSON.stringify({
        id: index + 1,
        method: "Runtime.evaluate",
        params: { expression, silent: true },
      });
      session.post("NodeWorker.sendMessageToWorker", { sessionId, message });
    }
  });
  session.on("NodeWorker.receivedMessageFromWorker", ({ params: { sessionId } }) => {
    if (answers.has(sessionId)) answers.set(sessionId, Number(answers.get(sessionId)) + 1);
  });
  session.on("NodeWorker.detachedFromWorker", ({ params }) => answers.delete(params.sessionId));
  session.post("NodeWorker.enable", { waitForDebuggerOnStart: false }, () => {
    isListed = true;
  });
  const startMs = now();
  const someAt = (count: number): boolean => [...answers.values()].includes(count);
  while (((!isListed || someAt(0)) && now() < startMs + BLOCKED_MS) || (someAt(1) && now() < startMs + WRITE_MS)) yield;
  session.removeAllListeners().disconnect();
}

/** Only in the main thread does the inspector deliver answers during a wait. */
function saveWorkers(isWanted: (threadId: number) => boolean): void {
  for (const _ of savingWorkers(isWanted)) block(1);
}

/** In a worker. */
export function offerSave(writeOutputs: () => void): void {
  Object.defineProperty(process, Symbol.for(SAVE_WORKER), { value: writeOutputs });
}

/** Has the main thread's workers write before it stops them, or ends. Gives a function that has them write now. */
export function watchWorkers(): () => void {
  const running = new Set<number>();
  const stopping = new Set<number>();
  const saveAll = (): void => {
    if (running.size > 0) saveWorkers((id) => !stopping.has(id));
  };
  subscribe("worker_threads", (message) => {
    const { worker } = message as { worker: Worker };
    const id = worker.threadId;
    running.add(id);
    function terminate(this: Worker, ...args: []): Promise<number> {
      if (running.delete(id)) {
        saveWorkers((each) => each === id);
        stopping.add(id);
      }
      return Object.getPrototypeOf(worker).terminate.apply(this, args);
    }
    Object.defineProperty(worker, "terminate", { value: terminate, writable: true, configurable: true });
    worker.once("exit", () => {
      running.delete(id);
      stopping.delete(id);
    });
  });
  process.prependListener("exit", saveAll);
  return saveAll;
}
