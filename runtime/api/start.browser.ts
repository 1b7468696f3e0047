import { createLines } from "../outputs/lines.ts";
import { outputs } from "../outputs/output.ts";
import { printTable, writeDefaultTable } from "../outputs/table.ts";
import { shared } from "../platform/shared.ts";
import { printers } from "../record/printers.ts";
import { reset, snapshot } from "../record/snapshot.ts";

export const thread: { hasStarted?: boolean } = shared("start", {});

export function startDefaultOutput(): void {
  thread.hasStarted = true;
  printers.push(createLines());
  outputs.push({ write: writeDefaultTable });
}

/** Gives the developer's console a way to the figures. Leaving the page counts as the exit. */
export function start(): void {
  if (thread.hasStarted) return;
  startDefaultOutput();
  Reflect.defineProperty(globalThis, "tsTimed", { value: { report: () => printTable(snapshot()), snapshot, reset } });
  (globalThis as Partial<EventTarget>).addEventListener?.("pagehide", () => {
    for (const output of outputs) output.write?.("exit");
  });
}
