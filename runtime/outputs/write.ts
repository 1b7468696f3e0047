import { offTheClock } from "../observe.ts";
import { type Occasion, registry } from "../registry.ts";
import { describeError, warn } from "../warn.ts";
import { printTable } from "./table.ts";

export function writeUnguarded(occasion: Occasion): void {
  if (occasion === "exit" || occasion === "signal") for (const sink of registry.sinks) sink.flushAtExit();
  for (const output of registry.outputs) output.write?.(occasion);
  if (occasion === "exit" && registry.usesDefault && registry.recording && registry.functions.length > 0) printTable();
}

/** Brings every output up to date. A throw in a timer or an exit handler would end the process, so it never throws. */
export function writeOutputs(occasion: Occasion): void {
  try {
    offTheClock(() => writeUnguarded(occasion));
  } catch (error) {
    warn(`cannot write the timings: ${describeError(error)}`);
  }
}
