// The tag option `await`, which follows a returned promise on a host that has no promise hooks.
import type { Token } from "../../calls/call.ts";
import type { LiveRow } from "../../calls/functions.ts";
import { followedCall } from "./pause.ts";

/** The caller gets a new promise in place of `promise`, so a rejection that the caller ignores is still reported, once. */
export function followDerived(row: LiveRow, token: Token, promise: Promise<unknown>, spot?: number): Promise<unknown> {
  const call = followedCall(row, token);
  const derived = promise.then(
    (result) => {
      call.end(true, result);
      return result;
    },
    (error) => {
      call.end(false, error);
      throw error;
    },
  );
  call.pause(undefined, spot);
  return derived;
}
