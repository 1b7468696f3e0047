import { describeError, warn } from "../platform/warn.ts";
import { offTheClock } from "../record/stack.ts";
import { type Occasion, outputs } from "./output.ts";

/** Brings every output up to date. A throw in a timer or an exit handler would end the process, so it never throws. */
export function writeOutputs(occasion: Occasion): void {
  for (const output of [...outputs]) {
    try {
      offTheClock(() => output.write?.(occasion));
    } catch (error) {
      warn(`cannot write the timings: ${describeError(error)}`);
    }
  }
}
