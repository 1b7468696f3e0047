// What a program can do that the sampler's signal would disturb. The thread then goes on without the sampler.
import { beforeAddonLoad } from "../../node-patches/addon-loads.ts";
import { correctIdleTime, correctUtilization } from "../../node-patches/idle-time-reads.ts";
import { onListenerChange } from "../../node-patches/signal-listeners.ts";
import { beforeSqliteUse } from "../../node-patches/sqlite-use.ts";
import type { Conflict } from "../facts.ts";

/** These run SQLite in the calling thread. It takes a sleep that a signal has ended for a whole one. */
const SQLITE_ADDON = /better.sqlite3|libsql|sqlcipher/;

export function onConflict(stop: (conflict: Conflict) => void): void {
  beforeSqliteUse(process, () => stop("sqlite"));
  beforeAddonLoad(process, (file) => SQLITE_ADDON.test(file) && stop("sqlite"));
  onListenerChange(process, (event, isAdded) => event === "SIGPROF" && isAdded && stop("signal"));
}

/** For a thread that is not shielded. `lostMs` is to stop the sampler, and give the idle time that the loop has forgotten. */
export function correctOwnIdleTime(lostMs: () => number): void {
  const hooks = process.getBuiltinModule("node:perf_hooks");
  correctUtilization(Object.getPrototypeOf(hooks.performance), lostMs);
  correctUtilization(hooks, lostMs);
  correctIdleTime(hooks.performance.nodeTiming, lostMs);
}
