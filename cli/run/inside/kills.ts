// Signals that the program sends to its own processes, as npm does to pass one on and a pool to end a job.
import { ChildProcess } from "node:child_process";
import os from "node:os";
import { yetToWrite } from "../folder.ts";
import type { Notice } from "../messages.ts";
import { SIGNALS } from "./controls.ts";

const MOST_WAIT_MS = 2000;
const POLL_MS = 20;

type Given = string | number | undefined;

function is(given: Given = "SIGTERM", name: NodeJS.Signals): boolean {
  return given === name || given === os.constants.signals[name];
}

function waitForFigures(folder: string, pid: number): void {
  for (let waitedMs = 0; waitedMs < MOST_WAIT_MS && yetToWrite(folder).includes(pid); waitedMs += POLL_MS) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MS);
  }
}

export function watchKills(folder: string, announce: (notice: Notice) => void): void {
  const askedToEnd = new Set<number>();

  function send<Result>(target: number | undefined, given: Given, kill: () => Result): Result {
    const pid = Math.abs(target ?? 0);
    // tsx kills a busy program 30 ms after it has asked it to end, which is before its watchdog has acted.
    if (is(given, "SIGKILL") && askedToEnd.delete(pid)) waitForFigures(folder, pid);
    const wasSent = kill();
    const signal = SIGNALS.find((name) => is(given, name));
    if (wasSent && signal && pid) {
      askedToEnd.add(pid);
      announce({ kind: "signal", signal, pid, sentAt: Date.now() });
    }
    return wasSent;
  }

  const [killProcess, killChild] = [process.kill, ChildProcess.prototype.kill];
  process.kill = function kill(pid, signal) {
    return send(pid, signal, () => killProcess.call(process, pid, signal));
  };
  ChildProcess.prototype.kill = function kill(signal) {
    return send(this.pid, signal, () => killChild.call(this, signal));
  };
}
