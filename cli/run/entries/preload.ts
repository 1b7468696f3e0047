// What `timed run` has every Node process and thread of the program load first.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { isMainThread } from "node:worker_threads";
import { parseWord, WORDS, warn } from "../../../runtime/api/agent.ts";
import { isHooksThread } from "../../../transformer/hosts/node/hook-chain.ts";
import { install } from "../../../transformer/hosts/node/install.ts";
import { ownFile } from "../../../transformer/hosts/own-package.ts";
import { watchChildren } from "../inside/children.ts";
import { noteEnd } from "../inside/ending.ts";
import { restartsWithHiddenOptions } from "../inside/env-file.ts";
import { guardProcess, receivesSignals, startWatchdog } from "../inside/guard.ts";
import { startThread } from "../inside/thread.ts";
import { BARRED } from "../node-options.ts";
import { noteFile, rosterIn, writeNote } from "../roster.ts";

const load = createRequire(import.meta.url);

/** Done in each process, since a script may set `TIMED` too. A bad word stays, so that the runtime warns of it. */
function outputWords(given: string, folder: string): string {
  const kept = given.split(",").filter((text) => {
    const word = parseWord(text);
    return typeof word === "string" ? text.trim() !== "" : !WORDS[word.kind].isReplacedByRun;
  });
  return [...new Set([...kept, "tree", `json:${path.join(folder, "%p.json")}`])].join();
}

function timeProcess(folder: string): void {
  fs.rmSync(noteFile(folder, process.pid, "ended"), { force: true }); // Of an earlier process with this id.
  writeNote(folder, process.pid, "started", process.argv[1]);
  if (process.env.TIMED_PARENT) writeNote(folder, Number(process.env.TIMED_PARENT), "parent");
  process.env.TIMED_PARENT = String(process.pid);
  process.on("exit", () => noteEnd(folder));
  const watchdog = startWatchdog(folder);
  install();
  // Where no thread can receive signals, the runtime listens for them. Its listener waits for a long loop to end.
  if (!watchdog || !receivesSignals(watchdog)) process.env.TIMED += ",signals";
  const writeOutputs = startThread(folder);
  if (watchdog) guardProcess(watchdog, writeOutputs);
}

function start(folder: string): void {
  process.env.TIMED = outputWords(process.env.TIMED ?? "", folder);
  watchChildren(folder);
  if (isMainThread) timeProcess(folder);
  else {
    install();
    if (!isHooksThread()) startThread(folder);
  }
}

function mayUse(folder: string): boolean {
  const permission = Reflect.get(process, "permission");
  return !permission || ["fs.read", "fs.write"].every((scope) => permission.has(scope, folder));
}

const folder = process.env.TIMED_RUN;
if (folder && !(isMainThread && restartsWithHiddenOptions())) {
  if (mayUse(folder) && fs.existsSync(rosterIn(folder))) start(folder);
  else {
    // Otherwise the command has ended, and this is the child of a process that outlived it.
    if (isMainThread && !mayUse(folder)) warn(BARRED);
    process.env.TIMED = "off";
  }
  // A child or worker may be started without the loader's flag.
  if (process.env.TIMED_COMPILED && !isHooksThread()) load(ownFile("node/typescript.cjs"));
}
