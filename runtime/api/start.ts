import { attach } from "../calls/attach.ts";
import { recording } from "../calls/functions.ts";
import { defaultOutput, startDefaultOutput } from "../outputs/default.ts";
import { listenForExit } from "../outputs/node/exit.ts";
import { hintIfStillRunning } from "../outputs/node/hint.ts";
import { listFromParent, shareWithMainThread } from "../outputs/node/in-worker.ts";
import { writesWorkers } from "../outputs/node/rescue.ts";
import { DEFAULT_WANTED, printFigures } from "../outputs/words.ts";
import { env, node } from "../platform/node.ts";
import { describeError, warn } from "../platform/warn.ts";
import { startRun } from "../record/run.ts";
import { SECTIONS } from "../record/sections.ts";
import { setOutputList } from "./configure.ts";
import { start as startWithoutProcess } from "./start.browser.ts";

function startInProcess(process: NodeJS.Process): void {
  startRun();
  attach({ section: SECTIONS.run, reset: startRun });
  attach(writesWorkers);
  startDefaultOutput((figures) => printFigures(DEFAULT_WANTED, figures));
  shareWithMainThread(DEFAULT_WANTED);
  listenForExit(process);
}

/** Reads `TIMED` and arranges the output at exit, once in each thread. */
export function start(): void {
  if (defaultOutput.hasStarted) return;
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
