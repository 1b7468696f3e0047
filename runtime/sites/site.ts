import type { ByValue } from "../model/types.ts";
import { needFullTable } from "../platform/layout.ts";
import { Tally, type TimedFunction } from "../record/functions.ts";

/** What built code calls. Every later runtime has to keep these methods working as they do. */
export interface Site<Token = unknown> {
  /** Called first in the body, with the arguments under `capture`. The token 0 means that nothing more is called. */
  enter(args?: ArrayLike<unknown>): Token | 0;
  /** Called last, with the result, or under `capture` the error. Gives back what the function is to return. */
  exit?(token: Token, ok: boolean, value?: unknown): unknown;
  /** Not for built code: frees what the site holds beside its row, which a reset has dropped. */
  discard?(): void;
}

/** Built code combines these and hands them to `site`, without looking inside. */
export interface Maker<Made extends Site = Site> {
  /** Two functions at one place share a site only if they are of one kind. */
  kind: string;
  make(fn: TimedFunction, by: ByValue, listener?: Listener): Made;
}

/** A tag option's way to hear of a row's timed calls, whose times are in `last`. `overlaps` is as in `Ending`. */
export type Listener = (site: RowSite, ok: boolean, overlaps: boolean) => void;

/** A site that records one row. */
export abstract class RowSite<Token = unknown> extends Tally implements Site<Token> {
  listener: Listener | undefined;

  constructor(fn: TimedFunction, by: ByValue, listener: Listener | undefined) {
    super(fn, by);
    this.listener = listener;
  }

  abstract enter(args?: ArrayLike<unknown>): Token | 0;
  abstract exit(token: Token, ok: boolean, value?: unknown): unknown;
  /** With `await` in the tag: gives the promise to return in place of `value`, if the call ends when that settles. */
  follow?(value: unknown, end: (ok: boolean, outcome: unknown) => void): Promise<unknown> | undefined;
}

/** For a kind of function or an option whose rows have more to show than a plain function's. */
/* @__NO_SIDE_EFFECTS__ */
export function richMaker<Made extends Site>(kind: string, make: Maker<Made>["make"]): Maker<Made> {
  return {
    kind,
    make(...row) {
      needFullTable();
      return make(...row);
    },
  };
}
