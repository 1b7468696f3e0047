// The line that says how much of the run the rows cover, and the notes that follow from it.
import { sumOf } from "../model/figures.ts";
import { waitsForIo } from "../model/io.ts";
import { OWN_PACKAGE } from "../model/profile.ts";
import { accountOf, workOf } from "../model/run.ts";
import type { Snapshot } from "../model/types.ts";
import { formatDuration, marked } from "./format.ts";

/** Starting any program takes some work, and the processor's time is counted in coarse steps. */
const LEAST_NOTED_MS = 50;
const LEAST_CPU_SHARE = 0.6;

/** The first note splits the run into timed, other and idle time. `showsWaits` is true if the report has a `wait` column. */
export function accountNotes(snapshot: Snapshot, showsWaits: boolean): string[] {
  const { run, functions, profile } = snapshot;
  if (!run) return [];
  const { timedMs, otherMs, idleMs, isEstimate } = accountOf(run, functions);
  const [timed, other] = [timedMs, otherMs].map((ms) => marked(isEstimate, formatDuration(ms)));
  const parts = `${timed} in timed functions, ${other} in other code, ${formatDuration(idleMs)} idle`;
  const notes = [`${formatDuration(run.wallMs)} run: ${parts}`];
  if (run.cutShort) {
    const threads = run.cutShort === 1 ? "A thread was" : `${run.cutShort} threads were`;
    const profiled = profile ? ", and 10 s of the profile," : "";
    notes.push(`${threads} cut short, so up to the last 2 s of the rows${profiled} are missing.`);
  }
  // Most of our own work is done before the program runs, and a compiler does its part in another process.
  const ownMs = sumOf(profile ?? [], (frame) => (frame.package === OWN_PACKAGE ? frame.selfMs : 0));
  if (showsWaits && !waitsForIo(snapshot) && otherMs - ownMs > Math.max(timedMs, LEAST_NOTED_MS)) {
    const way = profile ? "The work by package says whose it is." : "`timed run` with its profile shows whose it is.";
    notes.push(`Other code did more work than the timed functions, and waits include that work. ${way}`);
  }
  const { cpuMs = Infinity } = run;
  if (cpuMs < (workOf(run) - ownMs) * LEAST_CPU_SHARE - LEAST_NOTED_MS) {
    const figures = `${formatDuration(cpuMs)} of CPU for ${formatDuration(workOf(run))} of work`;
    notes.push(`The process got ${figures}: the machine was busy, or synchronous calls waited. Times include that.`);
  }
  return notes;
}
