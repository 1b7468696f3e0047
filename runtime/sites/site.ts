import type { ByValue } from "../model/types.ts";
import { needFullTable } from "../platform/layout.ts";
import type { Call } from "../record/call.ts";
import type { Kind, Tally, TimedFunction } from "../record/functions.ts";

/** What built code calls. Every later runtime has to keep these methods working as they do. */
export interface Site<Token = unknown> {
  /** Called first in the body, with the arguments under `capture`. The token 0 means that nothing more is called. */
  enter(args?: ArrayLike<unknown>): Token | 0;
  /**
   * Called last, with the result, or under `capture` the error. Gives back what the function is to return. In a plain
   * function, `spot` is that of the `return`.
   */
  exit?(token: Token, ok: boolean, value?: unknown, spot?: number): unknown;
}

/** A site that records one row. Sampling begins some of its calls for it. */
export interface RowSite extends Tally, Site {
  exit(call: Call, ok: boolean, value?: unknown, spot?: number): unknown;
}

/** Built code combines these and hands them to `site`, without looking inside. */
export interface Maker<Made extends Site = Site> {
  /** Two functions at one place share a site only if they are of one kind. */
  kind: Kind | "unguarded";
  make(fn: TimedFunction, by: ByValue): Made;
}

/** For a kind of function or an option whose rows have more to show than a plain function's. */
/* @__NO_SIDE_EFFECTS__ */
export function richMaker<Made extends Site>(kind: Maker["kind"], make: Maker<Made>["make"]): Maker<Made> {
  return {
    kind,
    make(fn, by) {
      needFullTable();
      return make(fn, by);
    },
  };
}
