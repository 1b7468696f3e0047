// Only a worker can take its own samples. So the main thread interrupts it through the inspector, however busy it is: to
// collect them when the watchdog asks, and to write all that it has before it is stopped, which gives it no exit event.
//
// Node crashes if the inspector attaches to a worker that is being torn down, or sends it a message. So one session
// attaches to each worker as it starts, and a worker that has been asked does not end until it is let go.
import { subscribe } from "node:diagnostics_channel";
import type { Session } from "node:inspector";
import { threadId, type Worker } from "node:worker_threads";
import { whenExitBegins } from "../node-patches/hidden-exit-listener.ts";
import { beforeTerminate } from "../node-patches/worker-terminate.ts";
import { attach, offTheClock } from "../runtime/api/agent.ts";
import { type Run, slotOf } from "./run.ts";
import { waitUntil } from "./wait.ts";

/** The key of the symbol under which a worker's `process` holds the function that does what it has been asked to. */
const KEY = "ts-timed.worker";
const requestWith = (id: number): string =>
  JSON.stringify({
    id,
    method: "Runtime.evaluate",
    params: { expression: `void process[Symbol.for("${KEY}")]()`, silent: true },
  });
const [END_REQUEST, COLLECT_REQUEST] = [1, 2].map(requestWith);
const END_ANSWER = /^\{"id":1,/;

// A worker's states.
/** It has not begun to record, or has ended. */
const ABSENT = 0;
const READY = 1;
const ASKED_TO_END = 2;
const WRITING = 3;
const WRITTEN = 4;
/** It is ending by itself, and has yet to write. */
const ENDING = 5;
const ASKED_TO_COLLECT = 6;

/** A worker that is in a native call cannot be interrupted. */
const BEGIN_MS = 500;
const WRITE_MS = 30_000;
/** The program's own exit handlers run in this time, and may never return. */
const END_MS = 2000;

const { compareExchange, load, store } = Atomics;

interface Services {
  end(): void;
  /** `handler` is the function that the interrupt has called. */
  collect(handler: CallableFunction): void;
}

/** Calls `watch` with each worker that this thread starts. */
export function onWorker(watch: (worker: Worker) => void): void {
  subscribe("worker_threads", (message) => watch((message as { worker: Worker }).worker));
}

/** In a worker. */
export function serveMainThread({ states }: Run, { end, collect }: Services): void {
  const slot = slotOf(threadId);
  function serve(): void {
    try {
      if (load(states, slot) === ASKED_TO_COLLECT) collect(serve);
      else if (compareExchange(states, slot, ASKED_TO_END, WRITING) === ASKED_TO_END) end();
    } finally {
      compareExchange(states, slot, ASKED_TO_COLLECT, READY);
      compareExchange(states, slot, WRITING, WRITTEN);
    }
  }
  Object.defineProperty(process, Symbol.for(KEY), { value: serve });
  whenExitBegins(process, () => waitUntil(() => compareExchange(states, slot, READY, ENDING) === READY, WRITE_MS));
  attach({ write: (occasion) => void (occasion === "exit" && compareExchange(states, slot, ENDING, ABSENT)) });
  store(states, slot, READY);
}

/** The running workers that the main thread has started. A worker's own worker is never interrupted. */
export class Workers {
  private readonly states: Int32Array;
  /** By thread id: its id in the session, once that has attached. */
  private readonly running = new Map<number, string | undefined>();
  private readonly unanswered = new Set<string>();
  private session: Session | undefined;

  constructor({ states }: Run) {
    this.states = states;
    onWorker((worker) => this.adopt(worker));
  }

  /** For when the process is about to end. In an interrupt, no answer comes. */
  saveAll(awaitsAnswers: boolean): void {
    this.save([...this.running.keys()], awaitsAnswers);
  }

  askToCollect(ids: number[]): void {
    for (const id of ids) this.ask(id, ASKED_TO_COLLECT, COLLECT_REQUEST);
  }

  /** Gives false for a worker that has yet to start its sampler, or has ended. */
  interruptToCollect(id: number): boolean {
    if (load(this.states, slotOf(id)) === ABSENT) return false;
    this.awaitSession(id);
    this.askToCollect([id]);
    return true;
  }

  private awaitSession(id: number): void {
    waitUntil(() => !this.running.has(id) || this.running.get(id) !== undefined, BEGIN_MS);
  }

  /** Gives the worker's id in the session, if it has been asked. */
  private ask(id: number, state: number, message: string): string | undefined {
    const sessionId = this.running.get(id);
    if (sessionId === undefined || compareExchange(this.states, slotOf(id), READY, state) !== READY) return undefined;
    this.session?.post("NodeWorker.sendMessageToWorker", { sessionId, message });
    return sessionId;
  }

  private connect(): Session {
    const session = new (process.getBuiltinModule("node:inspector").Session)();
    session.connect();
    session.on("NodeWorker.attachedToWorker", ({ params: { sessionId, workerInfo } }) => {
      const id = Number(/\d+/.exec(workerInfo.title)?.[0]);
      if (this.running.has(id)) this.running.set(id, sessionId);
    });
    session.on("NodeWorker.receivedMessageFromWorker", ({ params: { sessionId, message } }) => {
      if (END_ANSWER.test(message)) this.unanswered.delete(sessionId);
    });
    session.post("NodeWorker.enable", { waitForDebuggerOnStart: false });
    return session;
  }

  private adopt(worker: Worker): void {
    const id = worker.threadId;
    this.running.set(id, undefined);
    this.session ??= this.connect();
    const beforeStop = (): void => {
      this.awaitSession(id);
      this.save([id], true);
      this.running.delete(id);
    };
    beforeTerminate(worker, () => worker.threadId === id && offTheClock(beforeStop));
    worker.prependOnceListener("exit", () => this.running.delete(id));
  }

  /** To stop a worker before the inspector has answered could fail to stop it. */
  private save(ids: number[], awaitsAnswers: boolean): void {
    const { states, unanswered } = this;
    const noneIs = (state: number): boolean => ids.every((id) => load(states, slotOf(id)) !== state);
    waitUntil(() => noneIs(ASKED_TO_COLLECT), BEGIN_MS);
    const asked = ids.flatMap((id) => {
      const sessionId = this.running.get(id);
      if (sessionId !== undefined) unanswered.add(sessionId);
      return sessionId !== undefined && this.ask(id, ASKED_TO_END, END_REQUEST) ? { slot: slotOf(id), sessionId } : [];
    });
    waitUntil(() => noneIs(ASKED_TO_END), BEGIN_MS);
    const begun = asked.filter(({ slot }) => compareExchange(states, slot, ASKED_TO_END, READY) !== ASKED_TO_END);
    waitUntil(() => noneIs(WRITING), WRITE_MS);
    if (awaitsAnswers) waitUntil(() => !begun.some(({ sessionId }) => unanswered.has(sessionId)), WRITE_MS);
    for (const { slot } of begun) store(states, slot, READY);
    waitUntil(() => noneIs(ENDING), END_MS);
  }
}
