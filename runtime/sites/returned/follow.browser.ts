// Chooses how to follow the object that a plain function returns, on a host that has no promise hooks.
import type { LiveRow } from "../../calls/functions.ts";
import { isPromise } from "../../platform/host.ts";
import { isPlainPromise, isThenable } from "../../platform/promises.ts";
import { addNote } from "../../record/figures.ts";
import { followDerived } from "./derived.ts";
import type { Follower } from "./pause.ts";

/** A browser cannot tell a Proxy from another object, so `then` is read only if the tag has the option `await`. */
export function followerOf(value: object, { at, fn }: LiveRow): Follower | undefined {
  try {
    if (fn.descriptor.await && isPlainPromise(value)) return followDerived;
    if (fn.descriptor.await ? isThenable(value) : isPromise(value)) {
      addNote(at, fn.descriptor.await ? "returns-thenable" : "returns-promise");
    }
  } catch {
    // A getter of the program's has thrown. The call ends at its return.
  }
  return undefined;
}
