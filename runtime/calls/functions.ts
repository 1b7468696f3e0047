// The timed functions of this thread, and their rows.
import { placeOf } from "../model/tree.ts";
import type { ByValue, Descriptor, Kind, Place, RowIdentity } from "../model/types.ts";
import { shared } from "../platform/shared.ts";
import { clearFigures } from "../record/figures.ts";
import { type LineTable, lineTableFor } from "../record/line-tables.ts";
import { allocate, setOwner } from "../record/memory.ts";
import type { Call } from "./call.ts";

/** What the rows of one function share. */
export interface TimedFunction {
  descriptor: Omit<Descriptor, "timedSite">;
  place: Place;
  labels: Record<string, string>;
  /** A function has one row, or with `by` one for each value. */
  rows: LiveRow[];
  /** True once a copy of the function has run in another realm than the runtime's, such as a `vm` context. */
  isInOtherRealm?: boolean;
}

export type BeginCall = (row: LiveRow, args?: ArrayLike<unknown>) => Call;

/** A row while it is being recorded. */
export class LiveRow {
  /** The block of `memory` that holds the row's figures. */
  readonly at: number = allocate();
  /** Set while a sink, a stream or the tree observes the row's calls. */
  beginObserved: BeginCall | undefined;
  /** A call that takes longer than this goes to the printers. */
  printsOverMs: number = Infinity;
  readonly kind: Kind;
  readonly fn: TimedFunction;
  readonly identity: RowIdentity;
  readonly lines: LineTable | undefined;
  /** Whether each timed call begins with an object. Otherwise a call begins with only a frame. */
  needsObjects: boolean;
  /** False only for a plain function none of whose `return`s can give a promise. */
  readonly mayPause: boolean;
  /** True from the start for an async function or a generator, and for a plain one once its result has been followed. */
  pauses: boolean;

  constructor(fn: TimedFunction, by: ByValue) {
    const { unit, kind = "plain" } = fn.descriptor;
    this.kind = kind;
    this.fn = fn;
    this.identity = { ...fn.place, labels: fn.labels, by, ...(unit && { unit }) };
    this.lines = lineTableFor(fn.descriptor);
    this.needsObjects = !runsInOneStretch(kind) || this.lines?.hasStatements === true;
    this.pauses = kind !== "plain";
    this.mayPause = this.pauses || this.lines !== undefined;
    clearFigures(this.at);
    fn.rows.push(this);
    rowsByBlock.set(this.at, this);
    setOwner(this.at, { place: fn.place, identity: this.identity, lines: this.lines, isAsync: this.pauses });
  }
}

/** These kinds of function can pause only at a `return`, so a call that does not pause nests as synchronous calls do. */
export function runsInOneStretch(kind: Kind): boolean {
  return kind === "plain" || kind === "settling";
}

export const functions: TimedFunction[] = shared("functions", []);

/** A frame names its row by the row's block. */
export const rowsByBlock: Map<number, LiveRow> = shared("rows", /* @__PURE__ */ new Map());

/** `isFinal` is true when `TIMED=off` has switched recording off, which nothing can undo. */
export const recording: { isOn: boolean; isFinal?: boolean } = shared("recording", { isOn: true });

export function addFunction(
  descriptor: TimedFunction["descriptor"],
  place: Place = placeOf(descriptor),
): TimedFunction {
  const labels = Object.freeze(Object.fromEntries(descriptor.labels ?? []));
  const fn = { descriptor, place, labels, rows: [] };
  functions.push(fn);
  return fn;
}

/** Under `every=N`, sinks and `log` get a row's first call, and then one in N. */
export function isNthCall({ fn }: LiveRow, earlierCalls: number): boolean {
  return earlierCalls % (fn.descriptor.every ?? 1) === 0;
}
