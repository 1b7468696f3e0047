// The program's own exit handlers may call timed functions, so the outputs are written after all of them.
import type { Worker } from "node:worker_threads";
import { callCounts } from "../../model/figures.ts";
import { RELEASE } from "../../platform/shared.ts";
import { expireUnread } from "../../record/loose-ends.ts";
import { memory } from "../../record/memory.ts";
import { readRows } from "../../record/read-rows.ts";
import { live } from "../../record/snapshot.ts";
import { writeOutputs } from "../write.ts";
import { announceDone } from "./in-worker.ts";
import { rescueWorkers, watchWorker } from "./rescue.ts";

type Process = NodeJS.EventEmitter & { reallyExit?(status: number): void };

/** What the runtime in one global object does on the process's events. */
interface Member {
  exit(): void;
  /** Gives text that changes whenever the figures do. */
  state(): string;
  worker(worker: Worker): void;
}

/** Test runners give one process many globals. The copies of a release in them join the first one's listeners. */
const MEMBERS = Symbol.for(`ts-timed.members@${RELEASE}`);
/** Every release's exit listener has this key. Without it, two releases would keep moving behind each other. */
const ANY_RELEASE = Symbol.for("ts-timed.members");

const own: Member = {
  exit() {
    expireUnread();
    rescueWorkers();
    writeOutputs("exit");
    announceDone();
  },
  state() {
    live.settleCounts?.();
    return callCounts(readRows(memory));
  },
  worker: watchWorker,
};

/** `process.exit()` calls `reallyExit` after the handlers. By then, nothing of the program is left to notice this. */
function writeAgainIfChanged(process: Process, member: Member): void {
  const { reallyExit } = process;
  const written = member.state();
  process.reallyExit = (status) => {
    process.reallyExit = reallyExit;
    if (member.state() !== written) member.exit();
    process.reallyExit?.(status);
  };
}

export function listenForExit(process: Process): void {
  const joined: Member[] | undefined = process
    .listeners("exit")
    .map((listener) => Reflect.get(listener, MEMBERS))
    .find(Boolean);
  if (joined) {
    joined.push(own);
    return;
  }
  const members = [own];
  function onExit(): void {
    // A handler that was added in the same tick as `process.exit()` is still behind this one.
    const isLast = process.listeners("exit").at(-1) === onExit;
    for (const member of members) {
      member.exit();
      if (!isLast) writeAgainIfChanged(process, member);
    }
  }
  function moveLast(): void {
    if (process.listeners("exit").includes(onExit)) process.off("exit", onExit).on("exit", onExit);
  }
  Object.assign(onExit, { [MEMBERS]: members, [ANY_RELEASE]: undefined });
  process.on("exit", onExit).on("uncaughtExceptionMonitor", moveLast);
  process.on("worker", (worker) => members.at(-1)?.worker(worker));
  process.on("newListener", async (event, listener) => {
    if (event !== "exit" || ANY_RELEASE in listener) return;
    await undefined; // The new handler is not in the list yet.
    moveLast();
  });
}
