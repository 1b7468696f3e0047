// A line for every call: of the functions with the tag option `log`, and with the word `log` of the others too.
import { attach } from "../calls/attach.ts";
import { isNthCall, type TimedFunction } from "../calls/functions.ts";
import { print } from "../platform/host.ts";
import { CALLS } from "../record/figures.ts";
import { memory } from "../record/memory.ts";
import { formatCall } from "../text/format.ts";

/** Gives the function that stops the lines. */
export function logCalls(isLogged: (fn: TimedFunction) => boolean | undefined): () => void {
  return attach({
    printer: {
      limitMs: (fn) => (isLogged(fn) ? -1 : Infinity),
      print(row, ms, ok, isNested) {
        // A function that pauses skips no call, so `every=N` has to pick its lines here.
        const isPicked = !row.pauses || isNthCall(row, memory.floats[row.at + CALLS] - 1);
        if (isPicked && !isNested) print(formatCall(row.identity, ms, ok));
      },
    },
  });
}
