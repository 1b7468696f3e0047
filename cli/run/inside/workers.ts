// A worker that is stopped gets no exit event, and only it can take its profile. So the main thread first interrupts it
// through the inspector, however busy it is, to write its figures.
//
// Node crashes if the inspector attaches to a worker that is being torn down, or sends it a message. So one session
// attaches to each worker as it starts, and a worker that has been asked does not end until it is let go.
import { subscribe } from "node:diagnostics_channel";
import type { Session } from "node:inspector";
import { getEnvironmentData, setEnvironmentData, threadId, type Worker } from "node:worker_threads";
import { attach, offTheClock } from "../../../runtime/api/agent.ts";
import { waitUntil } from "./controls.ts";

/** The key of the states in the environment data, and of the symbol under which a worker's `process` holds its writer. */
const KEY = "ts-timed.workers";
const REQUEST = JSON.stringify({
  id: 1,
  method: "Runtime.evaluate",
  params: { expression: `void process[Symbol.for("${KEY}")]()`, silent: true },
});

/** A worker's state stands at its id, modulo this. */
const SLOTS = 2 ** 16;
/** It has not begun to record, or has ended. */
const ABSENT = 0;
const READY = 1;
const ASKED = 2;
const WRITING = 3;
const WRITTEN = 4;
/** It is ending by itself, and has yet to write. */
const ENDING = 5;

/** A worker that is in a native call cannot be interrupted. */
const BEGIN_MS = 500;
const WRITE_MS = 30_000;
/** The program's own exit handlers run in this time, and may never return. */
const END_MS = 2000;

/** In a worker. */
export function offerFigures(writeOutputs: () => void): void {
  const states = getEnvironmentData(KEY) as Int32Array | undefined;
  if (!states) return;
  const slot = threadId % SLOTS;
  function write(): void {
    if (Atomics.compareExchange(states as Int32Array, slot, ASKED, WRITING) !== ASKED) return;
    try {
      writeOutputs();
    } finally {
      Atomics.compareExchange(states as Int32Array, slot, WRITING, WRITTEN);
    }
  }
  Object.defineProperty(process, Symbol.for(KEY), { value: write });
  process.prependListener("exit", () =>
    waitUntil(() => Atomics.compareExchange(states, slot, READY, ENDING) === READY, WRITE_MS),
  );
  attach({
    write: (occasion) => void (occasion === "exit" && Atomics.compareExchange(states, slot, ENDING, ABSENT)),
  });
  Atomics.store(states, slot, READY);
}

/** The running workers that the main thread has started. One that a worker starts and stops gives no profile. */
export class Workers {
  private readonly states = new Int32Array(new SharedArrayBuffer(SLOTS * Int32Array.BYTES_PER_ELEMENT));
  /** By thread id: its id in the session, once that has attached. */
  private readonly running = new Map<number, string | undefined>();
  private readonly unanswered = new Set<string>();
  private session: Session | undefined;

  constructor() {
    setEnvironmentData(KEY, this.states);
    subscribe("worker_threads", (message) => this.adopt((message as { worker: Worker }).worker));
    process.prependListener("exit", () => this.save([...this.running.keys()], true));
  }

  /** For when the process is about to be killed, or goes on. */
  saveAll(): void {
    this.save([...this.running.keys()], false);
  }

  private connect(): Session {
    const session = new (process.getBuiltinModule("node:inspector").Session)();
    session.connect();
    session.on("NodeWorker.attachedToWorker", ({ params: { sessionId, workerInfo } }) => {
      const id = Number(/\d+/.exec(workerInfo.title)?.[0]);
      if (this.running.has(id)) this.running.set(id, sessionId);
    });
    session.on("NodeWorker.receivedMessageFromWorker", ({ params }) => this.unanswered.delete(params.sessionId));
    session.post("NodeWorker.enable", { waitForDebuggerOnStart: false });
    return session;
  }

  private adopt(worker: Worker): void {
    const id = worker.threadId;
    this.running.set(id, undefined);
    this.session ??= this.connect();
    const beforeStop = (): void => {
      waitUntil(() => !this.running.has(id) || this.running.get(id) !== undefined, BEGIN_MS);
      this.save([id], true);
      this.running.delete(id);
    };
    function terminate(this: Worker, ...args: []): Promise<number> {
      if (worker.threadId === id) offTheClock(beforeStop);
      return Object.getPrototypeOf(worker).terminate.apply(this, args);
    }
    Object.defineProperty(worker, "terminate", { value: terminate, writable: true, configurable: true });
    worker.prependOnceListener("exit", () => this.running.delete(id));
  }

  /** To stop a worker before the inspector has answered could fail to stop it. In an interrupt, no answer comes. */
  private save(ids: number[], willStop: boolean): void {
    const { states, unanswered } = this;
    const asked = ids.flatMap((id) => {
      const [slot, sessionId] = [id % SLOTS, this.running.get(id)];
      if (sessionId === undefined || Atomics.compareExchange(states, slot, READY, ASKED) !== READY) return [];
      unanswered.add(sessionId);
      this.session?.post("NodeWorker.sendMessageToWorker", { sessionId, message: REQUEST });
      return { slot, sessionId };
    });
    const noneIs = (state: number): boolean => asked.every(({ slot }) => Atomics.load(states, slot) !== state);
    waitUntil(() => noneIs(ASKED), BEGIN_MS);
    const begun = asked.filter(({ slot }) => Atomics.compareExchange(states, slot, ASKED, READY) !== ASKED);
    waitUntil(() => noneIs(WRITING), WRITE_MS);
    if (willStop) waitUntil(() => !begun.some(({ sessionId }) => unanswered.has(sessionId)), WRITE_MS);
    for (const { slot } of begun) Atomics.store(states, slot, READY);
    waitUntil(() => ids.every((id) => Atomics.load(states, id % SLOTS) !== ENDING), END_MS);
  }
}
