// The runtime's one seam. A tag option, an output or `timed run` adds its work to this thread with `attach`, and the
// runtime calls that work from the places named below. So a bundle holds only the code of the features that it uses.
import type { Descriptor, Snapshot } from "../model/types.ts";
import { shared } from "../platform/shared.ts";
import type { Usage } from "../platform/usage.ts";
import type { SharedThread } from "../record/copy.ts";
import type { Estimator, Section } from "../record/read.ts";
import { type BeginCall, functions, type LiveRow, type TimedFunction } from "./functions.ts";

/** Why the outputs are being written. */
export type Occasion = "flush" | "interval" | "signal" | "exit";

/** Prints a line for a single call. Unlike a sink, a printer needs no object for the call, so the call stays cheap. */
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
  /** Called by `catchUp`. Records the facts that have been put off. `isLast` is true when the thread is ending. */
  catchUp?(isLast: boolean): void;
  /** `snapshot` estimates skipped calls, reads each section, and then passes the whole through each `complete`. */
  estimator?: Estimator;
  section?: Section;
  complete?(snapshot: Snapshot): Snapshot;
  /** Gives more text for under the table that a page prints by default. */
  underTable?(snapshot: Snapshot): string;
  /** Called by `reset`, after all rows and nodes have been cleared. Frees what the attachment has recorded. */
  reset?(): void;
  /** Called before the outputs are written for the last time, with whether another thread has interrupted this one for it. */
  beforeEnd?(isInInterrupt: boolean): void;
  /** `writeOutputs` first flushes each sink, and then brings each output up to date. */
  flushSink?(occasion: Occasion): void;
  write?(occasion: Occasion): void;
  /** Called when the output words or the sinks have changed. */
  outputsChanged?(): void;
  /** Called in the main thread: when a worker has shared its memory, and when one cannot write its outputs itself. */
  workerShared?(thread: SharedThread): void;
  standIn?(thread: SharedThread, usage: Usage): void;
}

/** The attachments of this thread, the oldest first. */
export const attachments: Set<Attachment> = shared("attachments", /* @__PURE__ */ new Set());

/** Adds an attachment, unless it is there already. Gives the function that removes the attachment. */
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

/** Sums up what the attachments want of a row in two of the row's fields, so that a call tests only those two. */
export function choosePath(row: LiveRow): void {
  [row.beginObserved] = attached("beginFor").flatMap((beginFor) => beginFor(row.fn) ?? []);
  row.printsOverMs = Math.min(...attached("printer").map((printer) => printer.limitMs(row.fn)));
}

/** Runs before the figures are read or written, and when recording is switched on or off. */
export function catchUp(isLast = false): void {
  for (const each of attached("catchUp")) each(isLast);
}
