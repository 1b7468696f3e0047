// Writes the outputs of a thread that cannot do so itself, from its shared memory.
import { callCounts, hasCalls } from "../../model/figures.ts";
import { withPathsFolded } from "../../model/io-paths.ts";
import { clockReadMs, now } from "../../platform/clock.ts";
import type { Usage } from "../../platform/usage.ts";
import { copyOf, readCopy, type SharedThread } from "../../record/copy.ts";
import { addWaitingCounts } from "../../record/counted-calls.ts";
import { LAST_SNAPSHOT } from "../../record/memory.ts";
import { snapshotOf } from "../../record/read.ts";
import { readEstimates } from "../../record/read-estimates.ts";
import { SECTIONS } from "../../record/sections.ts";
import { printFigures, saveFigures, writesFigures } from "../words.ts";
import { WANTED, type WantedEntry } from "./sharing.ts";

/** For each thread, the calls and the words of the last writing, as JSON. A signal is often followed by an exit. */
const written = new WeakMap<SharedThread, string>();

export function writeFor(thread: SharedThread, usage: Usage): void {
  const copy = readCopy(copyOf(thread));
  const wanted = copy.entries.get(WANTED) as WantedEntry | undefined;
  if (!wanted || !writesFigures(wanted)) return;
  addWaitingCounts(copy, copy.entries);
  // All threads of a process count `performance.now()` from one moment, unless a test has replaced that clock.
  const nowMs = Math.max(now(), copy.floats[LAST_SNAPSHOT]);
  const sections = wanted.sections.map((name) => SECTIONS[name]);
  const figures = withPathsFolded(snapshotOf({ ...copy, nowMs, usage, clockReadMs }, readEstimates, sections));
  const summary = JSON.stringify([callCounts(figures), wanted]);
  if (summary === written.get(thread)) return;
  written.set(thread, summary);
  saveFigures(wanted, figures);
  if (hasCalls(figures)) printFigures(wanted, figures, thread.name ?? "");
}
