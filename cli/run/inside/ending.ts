// What a process does about the temporary folder as it ends.

import { type StdioOptions, spawn } from "node:child_process";
import fs from "node:fs";
import { orUndefined } from "../../../transformer/core/or-undefined.ts";
import { rosterIn, writeNote } from "../roster.ts";

const REMOVER = `process.stdin.resume().on("close", () => fs.rmSync(process.argv[1], { recursive: true, force: true }))`;

/** The runtime makes the folder again to write its figures, when the command is no longer there to remove it. */
function removeAfterExit(folder: string): void {
  const stdio: StdioOptions = ["pipe", "ignore", "ignore"];
  const options = { detached: true, env: {}, cwd: "/", windowsHide: true, stdio };
  // Node can be denied child processes.
  orUndefined(() => spawn(process.execPath, ["-e", REMOVER, folder], options));
}

export function noteEnd(folder: string): void {
  if (fs.existsSync(rosterIn(folder))) writeNote(folder, process.pid, "ended");
  else removeAfterExit(folder);
}
