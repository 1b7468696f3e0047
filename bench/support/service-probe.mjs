// Loaded into a service before its own code. It answers each line of input with a line of figures, and ends the
// service when the input closes, so that `--cpu-prof` writes its file and no service outlives the benchmark.
import { monitorEventLoopDelay } from "node:perf_hooks";
import readline from "node:readline";

let delay = monitorEventLoopDelay();

/** The stall is the longest since the last answer. A new monitor leaves the probe's own work out of it. */
async function measure() {
  const stallMs = delay.max / 1e6;
  delay.disable();
  globalThis.gc();
  const { heapUsed, rss } = process.memoryUsage();
  const snapshotBytes = process.env.TIMED_RUN && JSON.stringify((await import("ts-timed")).snapshot()).length;
  console.log(JSON.stringify({ stallMs, heapUsed, rss, snapshotBytes }));
  delay = monitorEventLoopDelay();
  delay.enable();
}

readline.createInterface({ input: process.stdin }).on("line", measure).on("close", process.exit);
