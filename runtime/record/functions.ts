// The timed functions of this thread, and their rows.
import type { ByValue, Descriptor, Place, RowIdentity } from "../model/types.ts";
import { shared } from "../platform/shared.ts";
import { createFigures } from "./figures.ts";
import { memory } from "./memory.ts";

/** What the rows of one function share. */
export interface TimedFunction {
  descriptor: Descriptor;
  place: Place;
  labels: Record<string, string>;
  /** One, or with `by` one for each value. */
  tallies: Tally[];
}

/** A row while it is being recorded. */
export class Tally {
  /** Its block of `memory`. */
  readonly at: number = createFigures();
  /** Somebody wants its single calls, so they take the slow path. */
  isObserved = false;
  readonly fn: TimedFunction;
  readonly identity: RowIdentity;

  constructor(fn: TimedFunction, by: ByValue) {
    const { unit } = fn.descriptor;
    this.fn = fn;
    this.identity = { ...fn.place, labels: fn.labels, by, ...(unit && { unit }) };
    fn.tallies.push(this);
    memory.sharing?.describe(this.at, { row: this.identity });
  }
}

export const functions: TimedFunction[] = shared("functions", []);

/** `isFinal`: `TIMED=off` has switched it off, which nothing can undo. */
export const recording: { isOn: boolean; isFinal: boolean } = shared("recording", { isOn: true, isFinal: false });

export function addFunction(descriptor: Descriptor): TimedFunction {
  const { name, file, line, ordinal, context, labels = [] } = descriptor;
  const fn = {
    descriptor,
    place: { name, file, line, ...(ordinal && { ordinal }), ...(context && { context }) },
    labels: Object.freeze(Object.fromEntries(labels)),
    tallies: [],
  };
  functions.push(fn);
  return fn;
}
