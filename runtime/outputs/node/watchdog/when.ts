// Starts the watchdog once the program has proved to be no short script, and has something to write at exit.
import { setAlarm } from "../../../calls/alarm.ts";
import { attach, attached } from "../../../calls/attach.ts";
import { functions, recording } from "../../../calls/functions.ts";
import { offTheClock } from "../../../calls/stack.ts";
import { now } from "../../../platform/clock.ts";
import { print, repeat, threadName } from "../../../platform/host.ts";
import { defaultOutput } from "../../default.ts";
import { writesFigures } from "../../words.ts";
import { endingOf } from "../exit.ts";
import { sharing } from "../sharing.ts";
import { startWatchdog } from "./start.ts";

/** A program that has run for this long hardly notices the few milliseconds that starting a thread takes it. */
const SHORT_MS = 200;
const CHECK_MS = 20;
const HINT_MS = 3000;

function isAnythingDue(): boolean {
  const { wanted } = sharing;
  const hasFile = wanted?.words.some(({ path }) => path !== undefined);
  return !recording.isFinal && Boolean(hasFile || (wanted && writesFigures(wanted)) || attached("flushSink").length);
}

/** With no watchdog, Ctrl-C ends a program with no exit event, so the default table would never show. */
function hintIfStillRunning(): void {
  if (threadName()) return;
  const stop = repeat(() => {
    if (!defaultOutput.isOn) return stop();
    if (functions.length === 0) return;
    stop();
    print("ts-timed: the table is printed at exit. To get it on Ctrl-C too, run with TIMED=table,signals.");
  }, HINT_MS);
}

export function startWatchdogWhenNeeded(process: NodeJS.Process): void {
  // workerd names no version of libuv. It has no signals, and refuses a timer while a module loads.
  if (!process.versions?.uv || endingOf(process)?.guard) return;
  const longAtMs = now() + SHORT_MS;
  let stopChecks: (() => void) | undefined;
  let isLong = false;

  function startIfNeeded(): void {
    if (!isAnythingDue()) return;
    if (!isLong) {
      stopChecks ??= repeat(check, CHECK_MS);
      // A busy thread runs no timer.
      setAlarm(longAtMs, check);
      return;
    }
    detach();
    if (!startWatchdog(process) && !endingOf(process)?.guard) hintIfStillRunning();
  }

  function check(): void {
    try {
      // A server may be stopped after its first request.
      if (now() < longAtMs && !process.getActiveResourcesInfo?.().includes("TCPServerWrap")) return;
      isLong = true;
      setAlarm(Infinity, check);
      stopChecks?.();
      offTheClock(startIfNeeded);
    } catch {
      // Near a stack overflow there is no room for it.
    }
  }
  const detach = attach({ outputsChanged: startIfNeeded });
  startIfNeeded();
}
