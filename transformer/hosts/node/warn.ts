import fs from "node:fs";
import { settings } from "./settings.ts";

const MOST_WARNINGS = 5;
const warned = new Set<string>();

/** Once for each file. It writes directly, since the hooks thread's console may never be flushed. */
export function warnUntimed(file: string, cause: string): void {
  if (warned.has(file) || warned.add(file).size > MOST_WARNINGS + 1) return;
  const message =
    warned.size > MOST_WARNINGS ? "more files are not timed" : `${settings.recordedName(file)} is not timed: ${cause}`;
  try {
    fs.writeSync(2, `ts-timed: ${message}\n`);
  } catch {
    // A closed stderr must not stop the program.
  }
}
