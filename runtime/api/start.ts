import { type Attachment, attach } from "../calls/attach.ts";
import { defaultOutput, startDefaultOutput } from "../outputs/default.ts";
import { listenForExit } from "../outputs/node/exit.ts";
import { announceWanted, listFromParent, shareWithMainThread } from "../outputs/node/sharing.ts";
import { writeFor } from "../outputs/node/stand-in.ts";
import { startWatchdogWhenNeeded } from "../outputs/node/watchdog/when.ts";
import { standInForWorkers } from "../outputs/node/workers.ts";
import { DEFAULT_WANTED, printFigures } from "../outputs/words.ts";
import { env, isWorkerThread, node } from "../platform/node.ts";
import { describeError, warn } from "../platform/warn.ts";
import { startRun } from "../record/run.ts";
import { SECTIONS } from "../record/sections.ts";
import { setOutputList } from "./configure.ts";
import { start as startWithoutProcess } from "./start.browser.ts";

const writesWorkers: Attachment = {
  standIn: writeFor,
  write: (occasion) => (occasion === "exit" || occasion === "signal") && standInForWorkers(occasion === "exit"),
};

function startInProcess(process: NodeJS.Process): void {
  startRun();
  attach({ section: SECTIONS.run, reset: startRun });
  attach(writesWorkers);
  startDefaultOutput((figures) => printFigures(DEFAULT_WANTED, figures));
  announceWanted(DEFAULT_WANTED);
  shareWithMainThread();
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
    if (node && !isWorkerThread()) startWatchdogWhenNeeded(node);
  } catch (error) {
    warn(`cannot set up the output: ${describeError(error)}`);
  }
}
