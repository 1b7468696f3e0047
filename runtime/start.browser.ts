import { printTable } from "./outputs/table.ts";
import { writeUnguarded } from "./outputs/write.ts";
import { registry } from "./registry.ts";
import { reset, snapshot } from "./snapshot.ts";

/** Gives the developer's console a way to the figures. Leaving the page counts as the exit. */
export function start(): void {
  if (registry.started) return;
  registry.started = true;
  const value = { report: printTable, snapshot, reset };
  Reflect.defineProperty(globalThis, "tsTimed", { value });
  (globalThis as Partial<EventTarget>).addEventListener?.("pagehide", () => writeUnguarded("exit"));
}
