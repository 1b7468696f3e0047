// The rows of the output word `io`, and the parts of their calls.
import { sumOf, waitOf } from "./figures.ts";
import { rowKey } from "./merge.ts";
import { workOf } from "./run.ts";
import { KeyedSum } from "./sum.ts";
import type { IoOfCaller, IoOfPool, IoPart, Place, Row, Snapshot } from "./types.ts";

/** A snapshot's rows, in the three tables that reports have. */
export function rowsByTable<Each extends Row>(rows: Each[]): Record<"routes" | "outgoing" | "functions", Each[]> {
  return {
    routes: rows.filter(({ kind }) => kind === "request"),
    outgoing: rows.filter(({ kind }) => kind && kind !== "request"),
    functions: rows.filter(({ kind }) => !kind),
  };
}

/** Whether the threads were mostly idle, with statements and calls that outweigh all their work. */
export function waitsForIo({ functions, run }: Snapshot): boolean {
  if (!run || run.idleMs < workOf(run)) return false;
  return sumOf(rowsByTable(functions).outgoing, waitOf) > workOf(run);
}

export function ioPlace({ kind, name }: Pick<IoPart, "kind" | "name">): Place {
  return { name, kind, file: "", line: 0 };
}

export function addParts<Part extends IoPart>(known: Part, added: Part): Part {
  return { ...known, calls: known.calls + added.calls, totalMs: known.totalMs + added.totalMs };
}

export function ioOfCallerSum(): KeyedSum<IoOfCaller> {
  return new KeyedSum<IoOfCaller>(
    ({ caller, line, kind, name }) => `${rowKey(caller)}${line} ${kind} ${name}`,
    addParts,
  );
}

export function ioOfPoolSum(): KeyedSum<IoOfPool> {
  return new KeyedSum<IoOfPool>(({ pool, kind, name }) => `${pool}\0${kind} ${name}`, addParts);
}
