import { listenForExit } from "../outputs/node/exit.ts";
import { hintIfStillRunning } from "../outputs/node/hint.ts";
import { listFromParent, shareWithMainThread } from "../outputs/node/in-worker.ts";
import { env, node } from "../platform/node.ts";
import { describeError, warn } from "../platform/warn.ts";
import { recording } from "../record/functions.ts";
import { needFullSnapshots } from "../record/read.ts";
import { startRun } from "../record/run.ts";
import { resetters } from "../record/snapshot.ts";
import { setOutputList } from "./configure.ts";
import { startDefaultOutput, start as startWithoutProcess, thread } from "./start.browser.ts";

function startInProcess(process: NodeJS.Process): void {
  startRun();
  resetters.push(startRun);
  startDefaultOutput();
  needFullSnapshots();
  shareWithMainThread();
  listenForExit(process);
}

/** Reads `TIMED` and arranges the output at exit, once in each thread. */
export function start(): void {
  if (thread.hasStarted) return;
  try {
    if (node) startInProcess(node);
    else startWithoutProcess();
    const fromEnvironment = env("TIMED")?.trim();
    const list = fromEnvironment || (node && listFromParent());
    if (list !== undefined) setOutputList(list, list === fromEnvironment);
    if (node && !recording.isFinal) hintIfStillRunning();
  } catch (error) {
    warn(`cannot set up the output: ${describeError(error)}`);
  }
}
