// What `timed run` has every Node process and thread of the program load first.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { isMainThread } from "node:worker_threads";
import { noteStart } from "../folder.ts";
import { guardProcess } from "./guard.ts";

const load = createRequire(import.meta.url);
const folder = process.env.TIMED_RUN;

/** Done here, since a script may set `TIMED` too. `off` would leave the report empty, and `table` would double it. */
function outputWords(given: string, folder: string): string {
  const kept = given.split(",").filter((word) => !/^\s*(off|table)?\s*$/i.test(word));
  return [...new Set([...kept, "tree", "signals", `json:${path.join(folder, "%p.json")}`])].join();
}

if (folder && fs.existsSync(folder)) {
  process.env.TIMED = outputWords(process.env.TIMED ?? "", folder);
  if (isMainThread) {
    guardProcess(folder, () => load("ts-timed"));
    noteStart(folder);
  }
  load("ts-timed/register");
} else if (folder) {
  // The command has ended, and this is the child of a process that outlived it.
  delete process.env.TIMED;
}
