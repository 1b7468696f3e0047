// The lines that are printed for single calls.
import { formatDuration, formatName } from "./format.ts";
import { print, seeMoreHint } from "./host.ts";
import { type Observer, registry, type TimedFunction } from "./registry.ts";
import type { ByValue } from "./types.ts";

const DEFAULT_LINES_EACH = 3;
const DEFAULT_LINES_IN_ALL = 100;

export function callLine({ descriptor }: TimedFunction, by: ByValue, ms: number, failed: boolean): string {
  return `${formatName(descriptor.name, by)} took ${formatDuration(ms, descriptor.unit)}${failed ? " (threw)" : ""}`;
}

function logsEveryCall(fn: TimedFunction): boolean {
  return registry.logAll || fn.descriptor.log === true;
}

function printsByDefault(fn: TimedFunction): boolean {
  return registry.usesDefault && fn.printed < DEFAULT_LINES_EACH && registry.defaultLines <= DEFAULT_LINES_IN_ALL;
}

export const lines: Observer = {
  wants: (fn) => logsEveryCall(fn) || printsByDefault(fn),
  end({ by, ms, failed }, { fn }) {
    if (logsEveryCall(fn)) print(callLine(fn, by, ms, failed));
    else if (printsByDefault(fn)) {
      fn.printed++;
      const fits = ++registry.defaultLines <= DEFAULT_LINES_IN_ALL;
      print(fits ? callLine(fn, by, ms, failed) : `ts-timed: later calls are not printed. ${seeMoreHint}`);
    }
  },
};
