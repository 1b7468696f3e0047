import { warn } from "../../../runtime/api/agent.ts";
import { settings } from "./settings.ts";

const MOST_FILES = 5;
const warned = new Set<string>();

export function warnUntimed(file: string, cause: string): void {
  if (warned.has(file)) return;
  warned.add(file);
  if (warned.size <= MOST_FILES) warn(`${settings.pathFromRoot(file)} is not timed: ${cause}`);
  else if (warned.size === MOST_FILES + 1) warn("more files are not timed");
}
