// Writes the outputs at exit. The program's own exit handlers may call timed functions, so ours runs after all of them.
import type { Worker } from "node:worker_threads";
import { catchUp } from "../../calls/attach.ts";
import { RELEASE } from "../../model/release.ts";
import { BEGUN, CALLS } from "../../record/figures.ts";
import { memory } from "../../record/memory.ts";
import { writeOutputs } from "../write.ts";
import { announceDone } from "./in-worker.ts";
import { watchWorker } from "./rescue.ts";

type Process = NodeJS.EventEmitter & { reallyExit?(status: number): void };

/** What the runtime of one global object does on the process's events. A test runner gives one process many globals. */
interface Global {
  end(): void;
  /** Gives text that changes whenever a call begins or ends. */
  callCounts(): string;
  watchWorker(worker: Worker): void;
}

/** Under this key, the exit listener of the first global holds the list that the later globals of its release join. */
const GLOBALS = Symbol.for(`ts-timed.globals@${RELEASE}`);
/** Marks the exit listener of every release. Without the mark, two releases' listeners would keep moving behind each other. */
const ANY_RELEASE = Symbol.for("ts-timed.members");

const own: Global = {
  end() {
    writeOutputs("exit");
    announceDone();
  },
  callCounts() {
    catchUp();
    return [...memory.owners.keys()].flatMap((at) => [memory.floats[at + BEGUN], memory.floats[at + CALLS]]).join();
  },
  watchWorker,
};

function globalsOf(process: Process): Global[] | undefined {
  return process
    .listeners("exit")
    .map((listener) => Reflect.get(listener, GLOBALS))
    .find(Boolean);
}

/**
 * Gives the function that writes the outputs of every global as at exit, for a thread that is about to be killed. The list
 * is found now: that function runs in an interrupt, which may come while `moveLast` has taken the listener off.
 */
export function exitWriter(process: Process): () => void {
  const globals = globalsOf(process) ?? [];
  return () => {
    for (const global of globals) global.end();
  };
}

/** Writes again if a later exit handler makes a timed call. `process.exit()` calls `reallyExit` after the last handler. */
function writeAgainIfChanged(process: Process, global: Global): void {
  const { reallyExit } = process;
  const written = global.callCounts();
  process.reallyExit = (status) => {
    process.reallyExit = reallyExit;
    if (global.callCounts() !== written) global.end();
    process.reallyExit?.(status);
  };
}

export function listenForExit(process: Process): void {
  const globals = globalsOf(process) ?? [];
  if (globals.push(own) > 1) return;
  function onExit(): void {
    // A handler that was added in the same tick as `process.exit()` still stands behind this one.
    const isLast = process.listeners("exit").at(-1) === onExit;
    for (const global of globals) {
      global.end();
      if (!isLast) writeAgainIfChanged(process, global);
    }
  }
  function moveLast(): void {
    if (process.listeners("exit").includes(onExit)) process.off("exit", onExit).on("exit", onExit);
  }
  Object.assign(onExit, { [GLOBALS]: globals, [ANY_RELEASE]: undefined });
  process.on("exit", onExit).on("uncaughtExceptionMonitor", moveLast);
  process.on("worker", (worker) => globals.at(-1)?.watchWorker(worker));
  process.on("newListener", async (event, listener) => {
    if (event !== "exit" || ANY_RELEASE in listener) return;
    await undefined; // Node emits `newListener` before it adds the handler to the list.
    moveLast();
  });
}
