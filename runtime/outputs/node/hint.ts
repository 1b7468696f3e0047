// Ctrl-C ends a program with no exit event, so the default table would never show.

import { functions } from "../../calls/functions.ts";
import { print, repeat, threadName } from "../../platform/host.ts";
import { defaultOutput } from "../default.ts";

const WAIT_MS = 3000;

export function hintIfStillRunning(): void {
  if (!defaultOutput.isOn || threadName()) return;
  const stop = repeat(() => {
    if (!defaultOutput.isOn) return stop();
    if (functions.length === 0) return;
    stop();
    print("ts-timed: the table is printed at exit. To get it on Ctrl-C too, run with TIMED=table,signals.");
  }, WAIT_MS);
}
