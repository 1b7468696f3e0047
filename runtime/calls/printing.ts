import { attachments, choosePath } from "./attach.ts";
import type { LiveRow } from "./functions.ts";
import { isSinkWork } from "./sink-context.ts";
import { offTheClock, stack } from "./stack.ts";

/** Gives a call that has ended to the printers that want it: the default output, `log` and `slow`. */
export function printCall(row: LiveRow, ms: number, ok: boolean): void {
  try {
    const isNested = stack.isOffTheClock || isSinkWork();
    offTheClock(() => {
      for (const { printer } of attachments) {
        if (printer && ms > printer.limitMs(row.fn)) printer.print(row, ms, ok, isNested);
      }
      choosePath(row); // The default output wants only a function's first calls.
    });
  } catch {
    // Near a stack overflow there is no room to print.
  }
}
