// Who wants single calls. The members that are optional are set by modules that most bundles do not hold.
import type { Descriptor, Place } from "../model/types.ts";
import { shared } from "../platform/shared.ts";
import type { Ending } from "../record/call.ts";
import type { Tally, TimedFunction } from "../record/functions.ts";
import { updatePrinting } from "../record/printers.ts";
import type { Callers } from "./callers.ts";
import type { ObservedCall } from "./observed-call.ts";
import type { Tree } from "./tree.ts";

/** A sink or a stream. */
export interface Observer {
  wants(fn: TimedFunction): boolean;
  start?(call: ObservedCall): void;
  end(call: ObservedCall, ending: Ending): void;
}

/** Estimates, from the few calls that are timed. The caller is the nearest that has not stood down, if there is one. */
export type CallsByCaller = Map<Place | undefined, number>;

export const watching: {
  /** While the tree or a sink wants each call's caller. */
  callers?: Callers;
  /** While it is being recorded. */
  tree?: Tree;
  /** Gives a row's `observe`. */
  observerOf?(fn: TimedFunction): Tally["observe"];
  /** The running code is async work that a sink began. */
  isSinkWork?(): boolean;
  /** While there is a profile to give their times: the functions that have stood down, and who has called them since. */
  stoodDown?: Map<Place, CallsByCaller>;
  /** A bound on how many of such a function's calls in a row are only counted. */
  mostCounted?: number;
  /** Notes where a function's code lies, for the profile. Its first call is on the stack, and has called `site`. */
  locate?(descriptor: Descriptor, site: (...args: never[]) => unknown): void;
  /** Work that is due at a time, and must not wait for a busy thread's event loop. */
  alarm?: { atMs: number; ring(): void };
} = shared("watching", {});

/** Puts a function on the slow path or takes it off, so that a call has only its row's fields to test. */
export function choosePath(fn: TimedFunction): void {
  for (const tally of fn.tallies) {
    tally.observe = watching.observerOf?.(fn);
    updatePrinting(tally);
  }
}
