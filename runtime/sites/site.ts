import type { TimedFunction } from "../calls/functions.ts";
import type { ByValue } from "../model/types.ts";

/** The object that built code calls for one function. */
export interface Site<Token = unknown> {
  /** Called first in the body, with the arguments under `capture`. After the token 0, built code calls nothing more. */
  enter(args?: ArrayLike<unknown>): Token | 0;
  /**
   * Called last, with the result, or under `capture` the error. Gives back what the function is to return. In a plain
   * function, `spot` is that of the `return`.
   */
  exit?(token: Token, ok: boolean, value?: unknown, spot?: number): unknown;
  /** Called after the figures have been reset. */
  reset?(): void;
}

/** Makes the site of one row of a function. */
export type MakeSite<Made extends Site = Site> = (fn: TimedFunction, by: ByValue) => Made;

/** A tag option that has code of its own. The option may wrap the site that `make` gives in one of its own. */
export type Option = (make: never) => MakeSite;
