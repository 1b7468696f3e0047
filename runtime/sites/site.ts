import type { TimedFunction } from "../registry.ts";
import type { Tally } from "../tally.ts";
import type { ByValue } from "../types.ts";

/** What built code calls. Every later runtime has to keep these methods working as they do. */
export interface Site<Token = unknown> {
  /** Called first in the body, with the arguments under `capture`. The token 0 means that `exit` is not called. */
  enter(args?: ArrayLike<unknown>): Token | 0;
  /** Called last, with the result, or under `capture` the error. Gives back what the function is to return. */
  exit?(token: Token, ok: boolean, value?: unknown): unknown;
}

/** A site that records one row. */
export interface RowSite<Token = unknown> extends Site<Token> {
  readonly tally: Tally;
  /** Calls of this site nest on the stack, and so can recurse. */
  readonly nests: boolean;
  exit(token: Token, ok: boolean, value?: unknown): unknown;
  /** Like `exit`, for a call that is counted but was not timed. */
  skip(ok: boolean, value?: unknown): unknown;
}

export type MakeSite<Made extends Site = Site> = (fn: TimedFunction, by: ByValue) => Made;
