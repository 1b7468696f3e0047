// The lines for single calls: all of them with the word or the tag option `log`, and the first few by default.
import { choosePath, watching } from "../calls/watching.ts";
import { isNodeBuild, print, seeMoreHint } from "../platform/host.ts";
import { shared } from "../platform/shared.ts";
import { functions, type TimedFunction } from "../record/functions.ts";
import type { Printer } from "../record/printers.ts";
import { formatCall } from "../text/format.ts";
import { defaultOutput, type Output } from "./output.ts";

const DEFAULT_LINES_EACH = 3;
const DEFAULT_LINES_IN_ALL = 100;

const log: { all?: boolean } = shared("log", {});

export function createLines(): Printer {
  const linesOf = new Map<TimedFunction, number>();
  let lines = 0;
  const isLogged = (fn: TimedFunction): boolean | undefined => log.all || fn.descriptor.log;
  const hasRoom = (fn: TimedFunction): boolean =>
    defaultOutput.isOn && lines <= DEFAULT_LINES_IN_ALL && (linesOf.get(fn) ?? 0) < DEFAULT_LINES_EACH;
  return {
    limitMs: (fn) => (isLogged(fn) || hasRoom(fn) ? -1 : Infinity),
    print({ fn, identity }, ms, ok, isNested) {
      if (isNested || (isNodeBuild && watching.isSinkWork?.())) return;
      if (!isLogged(fn)) {
        linesOf.set(fn, (linesOf.get(fn) ?? 0) + 1);
        if (lines++ === DEFAULT_LINES_IN_ALL) return print(`ts-timed: later calls are not printed. ${seeMoreHint}`);
      }
      print(formatCall(identity, ms, ok));
    },
  };
}

export function logOutput(): Output {
  log.all = true;
  functions.forEach(choosePath);
  return {
    close() {
      log.all = false;
    },
  };
}
