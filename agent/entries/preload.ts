// What `timed run` has every Node process and thread of the program load first.
import fs from "node:fs";
import { createRequire } from "node:module";
import { isMainThread } from "node:worker_threads";
import { hidePollFlags } from "../../node-patches/poll-flags.ts";
import { attach, listenForExit, parseWord, startWatchdog, WORDS, warn } from "../../runtime/api/agent.ts";
import { isHooksThread } from "../../transformer/hosts/node/hooks-thread.ts";
import { ownFile } from "../../transformer/hosts/own-package.ts";
import { watchChildren } from "../children.ts";
import { factsIn } from "../facts.ts";
import { restartsWithHiddenOptions } from "../hidden-options.ts";
import { timeLoading } from "../loading/start.ts";
import { BARRED } from "../node-options.ts";
import { noteFile, writeNote } from "../roster.ts";
import { type Run, runIn } from "../run.ts";
import { startThread } from "../thread.ts";
import { watchForUntimedWorkers } from "../untimed-workers.ts";
import { onWorker } from "../workers.ts";

const load = createRequire(import.meta.url);

/** What `ts-timed/register` does. It is loaded this late so that the watchdog starts first. */
const install = (): void => void module.require("./install.cjs");

/** Done in each process, since a script may set `TIMED` too. A bad word stays, so that the runtime warns of it. */
function outputWords(given: string): string {
  const kept = given.split(",").filter((text) => {
    const word = parseWord(text);
    return typeof word === "string" ? text.trim() !== "" : !WORDS[word.kind].isReplacedByRun;
  });
  const words = new Set([...kept.map((text) => text.trim()), "tree", "quiet", "io"]);
  if (process.env.TIMED_IO === "off") words.delete("io");
  return [...words].join();
}

function recordProcess(run: Run): void {
  const { folder } = run;
  listenForExit(process, onWorker);
  // First, since the thread takes longer to start than all the rest.
  const watchdog = startWatchdog(process, `require(${JSON.stringify(ownFile("node/watchdog.cjs"))})`, { run });
  const ended = noteFile(folder, process.pid, "ended");
  if (fs.existsSync(ended)) fs.unlinkSync(ended); // Of an earlier process with this id.
  writeNote(folder, process.pid, "started", process.argv[1]);
  if (process.env.TIMED_PARENT) writeNote(folder, Number(process.env.TIMED_PARENT), "parent");
  if (process.env.NODE_V8_COVERAGE) writeNote(folder, process.pid, "coverage");
  process.env.TIMED_PARENT = String(process.pid);
  if (!watchdog) process.env.TIMED += ",signals";
  install();
  load(ownFile("runtime.cjs"));
  startThread(run, watchdog !== undefined);
  // Until the first timed call, a signal has no figures to lose.
  const detach = attach({
    register() {
      detach();
      watchdog?.waitUntilListening();
    },
  });
}

function recordWorker(run: Run): void {
  listenForExit(process, onWorker);
  install();
  load(ownFile("runtime.cjs"));
  startThread(run, !("permission" in process));
}

function start(folder: string): void {
  process.env.TIMED = outputWords(process.env.TIMED ?? "");
  watchChildren(folder);
  const run = runIn(folder);
  watchForUntimedWorkers(run);
  if (isMainThread) recordProcess(run);
  else if (isHooksThread()) install();
  else recordWorker(run);
}

function mayUse(folder: string): boolean {
  const permission = Reflect.get(process, "permission");
  return !permission || ["fs.read", "fs.write"].every((scope) => permission.has(scope, folder));
}

const folder = process.env.TIMED_RUN;
hidePollFlags(process.execArgv);
if (folder && !(isMainThread && restartsWithHiddenOptions())) {
  const isRecorded = mayUse(folder) && fs.existsSync(factsIn(folder));
  if (isRecorded) start(folder);
  else {
    // Otherwise the command has ended, and this is the child of a process that outlived it.
    if (isMainThread && !mayUse(folder)) warn(BARRED);
    process.env.TIMED = "off";
  }
  // A child or worker may be started without the loader's flag.
  if (process.env.TIMED_COMPILED && !isHooksThread()) load(ownFile("node/typescript.cjs"));
  if (isRecorded && !isHooksThread()) timeLoading();
}
