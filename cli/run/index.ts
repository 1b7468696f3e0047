// `timed run`. Each Node process of the program times itself by `ts-timed/register`, and writes a snapshot to a
// temporary folder. This process waits, and then merges them.
import fs from "node:fs";
import os from "node:os";
import { Failure, say } from "../failure.ts";
import { print } from "../output.ts";
import { HELP, type Request, readRequest } from "./arguments.ts";
import { environmentFor } from "./environment.ts";
import { makeFolder } from "./folder.ts";
import { type Program, programFor } from "./program.ts";
import { checkWritable, showReport } from "./report.ts";
import { onSignals } from "./signals.ts";
import { type Ending, type Supervisor, supervise } from "./supervise.ts";
import { listenForWatchdogs } from "./watchdogs.ts";

/** The others would have this process dump its core, or open its inspector. */
const REPEATABLE_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"];

async function runAndReport(request: Request, program: Program): Promise<Ending> {
  const folder = makeFolder();
  const removeFolder = (): void => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  let supervisor: Supervisor | undefined;
  const stopListening = onSignals((signal, isForGroup) => supervisor?.onSignal(signal, isForGroup));
  process.once("exit", removeFolder);
  try {
    const watchdogs = await listenForWatchdogs(folder);
    supervisor = supervise(program, environmentFor(request.selection, program.file, folder), watchdogs);
    const ending = await supervisor.ended.finally(watchdogs.close);
    try {
      await showReport(folder, request, program, ending);
      return ending;
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      say(error.message);
      return { ...ending, status: ending.status || 2 };
    }
  } finally {
    removeFolder();
    stopListening();
  }
}

export async function run(args: string[]): Promise<number> {
  const request = readRequest(args);
  if (!request) {
    await print([HELP]);
    return 0;
  }
  const program = programFor(request.program, request.isCommand);
  if (request.report.out) checkWritable(request.report.out, program.file);
  process.stderr.on("error", () => {}); // A reader that has gone must not change the program's exit status.
  const { status, signal } = await runAndReport(request, program);
  if (!signal) return status as number;
  // A shell stops its script only when the command has died of the signal.
  if (REPEATABLE_SIGNALS.includes(signal)) process.kill(process.pid, signal);
  return 128 + os.constants.signals[signal];
}
