// The output until a list of words or a sink replaces it: the first calls of each function, and the table at exit.
import { attach } from "../calls/attach.ts";
import type { TimedFunction } from "../calls/functions.ts";
import { snapshotForPeople } from "../calls/snapshot.ts";
import { hasCalls } from "../model/figures.ts";
import type { Snapshot } from "../model/types.ts";
import { print, seeMoreHint } from "../platform/host.ts";
import { shared } from "../platform/shared.ts";
import { formatCall } from "../text/format.ts";
import { logCalls } from "./log.ts";

const MOST_LINES_EACH = 3;
const MOST_LINES_IN_ALL = 100;

export const defaultOutput: { isOn: boolean; hasStarted?: boolean } = shared("default-output", { isOn: true });

export function startDefaultOutput(printTable: (figures: Snapshot) => void): void {
  const linesOf = new Map<TimedFunction, number>();
  let lines = 0;
  const wantsLine = (fn: TimedFunction): boolean =>
    defaultOutput.isOn && !fn.descriptor.log && lines <= MOST_LINES_IN_ALL && (linesOf.get(fn) ?? 0) < MOST_LINES_EACH;
  defaultOutput.hasStarted = true;
  logCalls((fn) => fn.descriptor.log);
  attach({
    printer: {
      limitMs: (fn) => (wantsLine(fn) ? -1 : Infinity),
      print({ fn, identity }, ms, ok, isNested) {
        if (isNested) return;
        linesOf.set(fn, (linesOf.get(fn) ?? 0) + 1);
        const isOver = lines++ === MOST_LINES_IN_ALL;
        print(isOver ? `ts-timed: later calls are not printed. ${seeMoreHint}` : formatCall(identity, ms, ok));
      },
    },
    write(occasion) {
      const figures = occasion === "exit" && defaultOutput.isOn && snapshotForPeople();
      if (figures && hasCalls(figures)) printTable(figures);
    },
  });
}
