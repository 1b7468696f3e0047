import { attached, catchUp, type Occasion } from "../calls/attach.ts";
import { offTheClock } from "../calls/stack.ts";
import { describeError, warn } from "../platform/warn.ts";

/** Brings every output up to date. Nothing is thrown, since a throw in a timer or an exit handler would end the process. */
export function writeOutputs(occasion: Occasion): void {
  // `catchUp` may end calls, which sinks then get. A sink's `flush` may make timed calls, which the files then hold.
  for (const write of [() => catchUp(occasion === "exit"), ...attached("flushSink"), ...attached("write")]) {
    try {
      offTheClock(() => write(occasion));
    } catch (error) {
      warn(`cannot write the timings: ${describeError(error)}`);
    }
  }
}
