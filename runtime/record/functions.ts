// The timed functions of this thread, and their rows.
import type { ByValue, Descriptor, Place, RowIdentity } from "../model/types.ts";
import { isNodeBuild } from "../platform/host.ts";
import { shared } from "../platform/shared.ts";
import type { Call } from "./call.ts";
import { clearFigures } from "./figures.ts";
import { allocate, type LineTable, setOwner } from "./memory.ts";

/**
 * `awaited` is a plain function with `await` in its tag, on a host with no promise hooks. `settling` is an async function
 * that pauses only for a promise that it returns. `span` is an async function or generator whose pauses are not marked.
 */
export type Kind = "plain" | "awaited" | "settling" | "pausing" | "generator" | "span";

/** What the rows of one function share. */
export interface TimedFunction {
  descriptor: Descriptor;
  place: Place;
  labels: Record<string, string>;
  /** One, or with `by` one for each value. */
  tallies: Tally[];
  /** A copy of it runs in another realm than the runtime. */
  isInOtherRealm?: boolean;
}

/** A row while it is being recorded. */
export class Tally {
  /** Its block of `memory`. */
  readonly at: number = allocate();
  /** Begins a call, while a sink, a stream or the tree wants an object for each. */
  observe: ((tally: Tally, args?: ArrayLike<unknown>) => Call) | undefined;
  /** A call that takes longer may get a line of text. */
  printsOverMs: number = Infinity;
  readonly kind: Kind;
  readonly fn: TimedFunction;
  readonly place: Place;
  readonly identity: RowIdentity;
  /** For a plain function: some `return` of it may give a promise. */
  readonly mayPause: boolean;
  /** Only a plain function's is ever set: a call has returned a promise or a thenable that could be followed. */
  hasReturnedPromise = false;
  /** A frame of it may be that of a call which sampling skips. */
  skipsCalls = false;
  /** How many of the objects that it returned were found to have no Proxy among their prototypes. */
  checkedResults = 0;
  lines?: LineTable;
  onReset?(): void;
  /** After `dropLost` has counted the call that had this frame. */
  onLost?(frame: number): void;

  constructor(kind: Kind, fn: TimedFunction, by: ByValue) {
    const { unit } = fn.descriptor;
    this.kind = kind;
    this.fn = fn;
    this.mayPause = kind !== "plain" || fn.descriptor.spots !== undefined;
    this.place = fn.place;
    this.identity = { ...fn.place, labels: fn.labels, by, ...(unit && { unit }) };
    clearFigures(this.at);
    fn.tallies.push(this);
    setOwner(this.at, this);
  }
}

export const functions: TimedFunction[] = shared("functions", []);

/** `isFinal`: `TIMED=off` has switched it off, which nothing can undo. */
export const recording: { isOn: boolean; isFinal?: boolean } = shared("recording", { isOn: true });

export function addFunction(descriptor: Descriptor): TimedFunction {
  const { name, file, line, ordinal, context, labels = [] } = descriptor;
  const fn = {
    descriptor,
    place: {
      name,
      file,
      line,
      ...(ordinal && { ordinal }),
      ...(context && { context }),
      ...(isNodeBuild && descriptor.source && { source: descriptor.source }),
    },
    labels: Object.freeze(Object.fromEntries(labels)),
    tallies: [],
  };
  functions.push(fn);
  return fn;
}
