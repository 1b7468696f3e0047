// A plain function's call that goes on after its return.
import { type Call, objectOf, type Token } from "../../calls/call.ts";
import type { LiveRow } from "../../calls/functions.ts";
import { KNOWN_PAUSES, PAUSES } from "../../record/figures.ts";
import { memory } from "../../record/memory.ts";

/**
 * Takes over a call at its return, and ends it when `value` has settled. `spot` is that of the `return`. If the follower
 * gives a value, the function returns that instead.
 */
export type Follower = (row: LiveRow, token: Token, value: never, spot: number | undefined) => unknown;

/** Gives the call's object. From here on, the row is like that of an async function. */
export function followedCall(row: LiveRow, token: Token): Call {
  row.pauses = true;
  memory.floats[(row.at + PAUSES) | 0] = KNOWN_PAUSES;
  return objectOf(token, row);
}
