// The runtime's one seam. A tag option, an output or `timed run` adds its work to this thread with `attach`, and the
// core calls it from the places named below. So a bundle holds only the code of the features that it uses.
import type { Descriptor, Snapshot } from "../model/types.ts";
import { shared } from "../platform/shared.ts";
import type { Estimator, Section } from "../record/read.ts";
import { type BeginCall, functions, type LiveRow, type TimedFunction } from "./functions.ts";

/** Why the outputs are being written. */
export type Occasion = "flush" | "interval" | "signal" | "exit";

/** Prints a line for a single call. Unlike an observer it needs no object for the call, so the call stays cheap. */
export interface Printer {
  /** The printer wants the calls that take longer than this: all of them with -1, and none with `Infinity`. */
  limitMs(fn: TimedFunction): number;
  /** `isNested` is true if a sink or an output made the call. */
  print(row: LiveRow, ms: number, ok: boolean, isNested: boolean): void;
}

export interface Attachment {
  /** Called by `site` on a function's first call. That function is on the stack, below the frame of `site`. */
  register?(descriptor: Descriptor, site: CallableFunction): void;
  /** Called by `choosePath`. Gives what is to begin the function's calls, if the attachment has to observe them. */
  beginFor?(fn: TimedFunction): BeginCall | undefined;
  printer?: Printer;
  /** Writes down the facts that it has held back. `isLast` is true when the thread is ending. Called by `settle`. */
  settle?(isLast: boolean): void;
  /** `snapshot` uses these three in this order. A stopped worker's snapshot has the first two as well. */
  estimator?: Estimator;
  section?: Section;
  complete?(snapshot: Snapshot): Snapshot;
  /** Gives more text for under the table that a page prints by default. */
  underTable?(snapshot: Snapshot): string;
  /** Frees what it has recorded. Called by `reset`, after the figures of all rows and nodes have been cleared. */
  reset?(): void;
  /** Called by `writeOutputs`. */
  write?(occasion: Occasion): void;
}

/** In the order in which they were attached. */
export const attachments: Set<Attachment> = shared("attachments", /* @__PURE__ */ new Set());

/** Gives the function that detaches it. An attachment that is there already is not added again. */
export function attach(attachment: Attachment): () => void {
  const choosePaths = (): void => {
    if (attachment.beginFor || attachment.printer) for (const fn of functions) fn.rows.forEach(choosePath);
  };
  if (!attachments.has(attachment)) {
    attachments.add(attachment);
    choosePaths();
  }
  return () => {
    attachments.delete(attachment);
    choosePaths();
  };
}

/** The members of this name, from the attachments that have one. */
export function attached<Name extends keyof Attachment>(name: Name): NonNullable<Attachment[Name]>[] {
  return [...attachments].flatMap((attachment) => attachment[name] ?? []);
}

/** Puts what the attachments want of a row into two of its fields, so that a call has only those to test. */
export function choosePath(row: LiveRow): void {
  row.beginObserved = attached("beginFor").reduce<BeginCall | undefined>(
    (found, each) => found ?? each(row.fn),
    undefined,
  );
  row.printsOverMs = Math.min(...attached("printer").map((printer) => printer.limitMs(row.fn)));
}

/** Runs before the figures are read or written, and when recording is switched on or off. */
export function settle(isLast = false): void {
  for (const each of attached("settle")) each(isLast);
}
