import { offTheClock } from "../observe.ts";
import { type Occasion, registry } from "../registry.ts";
import { describeError, warn } from "../warn.ts";
import { printTable } from "./table.ts";

/** Brings every output up to date. It runs in timers and exit handlers, so it never throws. */
export function writeOutputs(occasion: Occasion): void {
  try {
    offTheClock(() => {
      if (occasion === "exit" || occasion === "signal") for (const sink of registry.sinks) sink.flushAtExit();
      for (const output of registry.outputs) output.write?.(occasion);
      if (occasion === "exit" && registry.usesDefault && registry.recording && registry.functions.length > 0)
        printTable();
    });
  } catch (error) {
    warn(`cannot write the timings: ${describeError(error)}`);
  }
}
