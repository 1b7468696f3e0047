import { printable } from "../text/format.ts";
import { print } from "./host.ts";
import { shared } from "./shared.ts";

const printed = shared("warnings", /* @__PURE__ */ new Set<unknown>());

/** Prints a warning, unless one with the same key has been printed. */
export function warn(message: string, key: unknown = message): void {
  if (printed.has(key)) return;
  printed.add(key);
  print(`ts-timed: ${printable(message)}`);
}

export function describeError(error: unknown): string {
  try {
    return String((error as Error | undefined)?.message ?? error);
  } catch {
    return "an unprintable value";
  }
}
