import { printable } from "./format.ts";
import { print } from "./host.ts";
import { registry } from "./registry.ts";

/** Prints a warning, unless one with the same key has been printed. */
export function warn(message: string, key: string = message): void {
  registry.warnings ??= new Set();
  if (registry.warnings.has(key)) return;
  registry.warnings.add(key);
  print(`ts-timed: ${printable(message)}`);
}

export function describeError(error: unknown): string {
  try {
    return String((error as Error | undefined)?.message ?? error);
  } catch {
    return "an unprintable value";
  }
}
