// Some files run without passing any hook. V8 knows every script, so at exit it is asked which of them missed timing.

import fs from "node:fs";
import type { Debugger } from "node:inspector";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { attach, listenForExit, offTheClock } from "../../../runtime/api/agent.ts";
import { orUndefined } from "../../core/or-undefined.ts";
import { isInScope, isTimed, needsTiming, readSaved } from "./time-file.ts";
import { warnUntimed } from "./warn.ts";

const CAUSE =
  "it was loaded before ts-timed/register, or compiled by another tool, " +
  "or is an import of an ES module that an older Node loaded by require()";

/** A file that has been edited since the start may have gained its tags after it was loaded. */
function isAsLoaded(file: string): boolean {
  return fs.statSync(file).mtimeMs < performance.timeOrigin;
}

/** Each file in scope that V8 has compiled, and whether it was timed. Node may compile one twice, to tell its kind. */
function compiledFiles(): Map<string, boolean> {
  const files = new Map<string, boolean>();
  const scripts: Debugger.ScriptParsedEventDataType[] = [];
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  session.connect();
  try {
    // In its own thread, the inspector answers before `post` returns.
    session.on("Debugger.scriptParsed", ({ params }) => scripts.push(params));
    session.post("Debugger.enable");
    for (const { url, scriptId } of scripts) {
      const file = url.startsWith("file:") ? fileURLToPath(url) : url;
      if (!path.isAbsolute(file) || !isInScope(file) || files.get(file)) continue;
      session.post("Debugger.getScriptSource", { scriptId }, (error, answer) => {
        if (!error) files.set(file, isTimed(answer.scriptSource));
      });
    }
  } finally {
    session.disconnect();
  }
  return files;
}

function audit(): void {
  for (const [file, wasTimed] of compiledFiles()) {
    const saved = wasTimed ? undefined : readSaved(file);
    if (saved && isAsLoaded(file) && needsTiming(file, saved)) warnUntimed(file, CAUSE);
  }
}

let isExpected = false;

/**
 * Starting the debugger can take 130 ms, so it is done only after a sign of such files: code that ran before
 * ts-timed, a use of `node:vm`, or an ES module that an older Node loaded by `require`.
 */
export function expectUnhookedFiles(): void {
  if (isExpected) return;
  isExpected = true;
  listenForExit(process);
  const detach = attach({
    write(occasion) {
      if (occasion !== "exit") return;
      detach();
      // Node can be built without the inspector, or be denied it.
      orUndefined(() => offTheClock(audit));
    },
  });
}
