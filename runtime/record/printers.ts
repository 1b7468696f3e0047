// What prints a line for a single call: the default output, `log` and `slow`. None needs an object for the call.
import { shared } from "../platform/shared.ts";
import type { Tally, TimedFunction } from "./functions.ts";
import { offTheClock, stack } from "./stack.ts";

export interface Printer {
  /** It wants the calls that take longer: all of them with -1, and none with `Infinity`. */
  limitMs(fn: TimedFunction): number;
  /** `isNested`: a sink or an output made the call. */
  print(tally: Tally, ms: number, ok: boolean, isNested: boolean): void;
}

export const printers: Printer[] = shared("printers", []);

export function updatePrinting(tally: Tally): void {
  tally.printsOverMs = Math.min(...printers.map((printer) => printer.limitMs(tally.fn)));
}

export function printCall(tally: Tally, ms: number, ok: boolean): void {
  const { isOffTheClock } = stack;
  try {
    offTheClock(() => {
      for (const printer of printers) if (ms > printer.limitMs(tally.fn)) printer.print(tally, ms, ok, isOffTheClock);
      updatePrinting(tally);
    });
  } catch {
    // Near a stack overflow there is no room to print.
  }
}
