// Chooses how to follow the object that a plain function returns. It runs no getter or Proxy trap of the program's.
import { isPromise, isProxy } from "../../platform/host.ts";
import { hasPromiseHooks } from "../../platform/promise-hooks.ts";
import { isOfPromiseClass, isPlainPromise } from "../../platform/promises.ts";
import { addNote } from "../../record/figures.ts";
import type { Tally } from "../../record/functions.ts";
import type { Follower } from "./pause.ts";
import { followPromise, isPending, isReady } from "./promises.ts";
import { canReplaceThen, findThen, followThenable, inheritsFromProxy } from "./thenables.ts";

/** `in` would run a trap of a Proxy among the prototypes. To look for one costs a third of a call, so that is not kept up. */
const MOST_CHECKED_RESULTS = 100;

function ofThenable(value: object, { at }: Tally): Follower | undefined {
  const then = findThen(value);
  if (then?.get === undefined && typeof then?.value !== "function") return undefined;
  if (hasPromiseHooks && canReplaceThen(value)) return followThenable;
  addNote(at, "returns-thenable");
  return undefined;
}

function ofPromise(promise: Promise<unknown>, tally: Tally): Follower | undefined {
  if (!hasPromiseHooks || !isReady(promise)) {
    addNote(tally.at, "returns-promise");
    return undefined;
  }
  if (isPending(promise) || isPlainPromise(promise)) return followPromise;
  // A subclass such as that of OpenAI's client is fulfilled from the start, and does its work behind a `then` of its own.
  return findThen(promise)?.isBuiltIn === false ? ofThenable(promise, tally) : followPromise;
}

function ofObject(value: object, tally: Tally): Follower | undefined {
  if (isPromise(value) && isOfPromiseClass(value)) return ofPromise(value, tally);
  // Only a trap could tell whether a Proxy is a thenable, as Prisma's queries are.
  if (inheritsFromProxy(value)) {
    addNote(tally.at, "returns-thenable");
    return undefined;
  }
  tally.checkedResults++;
  return isPromise(value) ? ofPromise(value, tally) : ofThenable(value, tally);
}

/** Gives nothing if the call ends at its return. If the value may be a promise or a thenable even so, the row gets a note. */
export function followerOf(value: object, tally: Tally): Follower | undefined {
  const isOrdinary = tally.checkedResults >= MOST_CHECKED_RESULTS && !isProxy(value) && !("then" in value);
  return isOrdinary ? undefined : ofObject(value, tally);
}
