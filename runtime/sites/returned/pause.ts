// A plain function's call that goes on after its return.
import { type Call, objectOf, type Token } from "../../record/call.ts";
import { FOLLOWED, PAUSES } from "../../record/figures.ts";
import type { Tally } from "../../record/functions.ts";
import { memory } from "../../record/memory.ts";
import { addLineTable } from "../lines.ts";

/** Takes over a call at its return, and ends it when `value` has settled. `spot` is that of the `return`. */
export type Follower = (tally: Tally, token: Token, value: never, spot: number | undefined) => void;

/** From here on, the row is like that of an async function. */
export function followedCall(tally: Tally, token: Token): Call {
  if (tally.hasReturnedPromise === false) {
    addLineTable(tally);
    tally.hasReturnedPromise = true;
  }
  memory.floats[(tally.at + PAUSES) | 0] = FOLLOWED;
  return objectOf(token, tally);
}
