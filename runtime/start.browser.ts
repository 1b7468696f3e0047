import { print } from "./host.ts";
import { writeOutputs } from "./outputs/write.ts";
import { registry } from "./registry.ts";
import { report } from "./report.ts";
import { reset, snapshot } from "./snapshot.ts";

/** Gives the developer's console a way to the figures. Leaving the page counts as the exit. */
export function start(): void {
  if (registry.started) return;
  registry.started = true;
  const value = { report: () => print(report()), snapshot, reset };
  Reflect.defineProperty(globalThis, "tsTimed", { value, configurable: true, writable: true });
  (globalThis as Partial<EventTarget>).addEventListener?.("pagehide", () => writeOutputs("exit"));
}
