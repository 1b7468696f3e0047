import { attached } from "../calls/attach.ts";
import { reset, snapshotForPeople as snapshot } from "../calls/snapshot.ts";
import type { Snapshot } from "../model/types.ts";
import { defaultOutput, startDefaultOutput } from "../outputs/default.ts";
import { writeOutputs } from "../outputs/write.ts";
import { print, terminal } from "../platform/host.ts";
import { footnotes } from "../text/notes.ts";
import { byCost, renderRows } from "../text/table.ts";

/** This function does not use the table of output words, which would bring every output into the page's bundle. */
function printTable(figures: Snapshot = snapshot()): void {
  const sorted = byCost(figures);
  const table = renderRows(sorted.functions, terminal(), footnotes(sorted));
  print([table, ...attached("underTable").map((text) => text(sorted))].join(""));
}

/** Gives the developer's console a way to the figures. Leaving the page counts as the exit. */
export function start(): void {
  if (defaultOutput.hasStarted) return;
  startDefaultOutput(printTable);
  Reflect.defineProperty(globalThis, "tsTimed", { value: { report: () => printTable(), snapshot, reset } });
  (globalThis as Partial<EventTarget>).addEventListener?.("pagehide", () => writeOutputs("exit"));
}
