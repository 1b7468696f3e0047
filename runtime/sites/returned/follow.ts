// Chooses how to follow the object that a plain function returns. No getter or Proxy trap of the program's runs.
import { isPromise, isProxy } from "../../platform/host.ts";
import { hasPromiseHooks } from "../../platform/promise-hooks.ts";
import { isOfPromiseClass, isPlainPromise } from "../../platform/promises.ts";
import { addNote } from "../../record/figures.ts";
import type { RowSite } from "../row-site.ts";
import * as withoutHooks from "./follow.browser.ts";
import type { Follower } from "./pause.ts";
import { followPromise, isPending, isReady } from "./promises.ts";
import { canReplaceThen, findThen, followThenable, inheritsFromProxy } from "./thenables.ts";

/** `in` runs the trap of a Proxy among the prototypes. The search for one costs a third of a call, so it stops after this. */
const MOST_CHECKED_RESULTS = 100;

function ofThenable(value: object, { at }: RowSite): Follower | undefined {
  const then = findThen(value);
  if (then?.get === undefined && typeof then?.value !== "function") return undefined;
  if (hasPromiseHooks && canReplaceThen(value)) return followThenable;
  addNote(at, "returns-thenable");
  return undefined;
}

function ofPromise(promise: Promise<unknown>, row: RowSite): Follower | undefined {
  if (!hasPromiseHooks || !isReady(promise)) {
    addNote(row.at, "returns-promise");
    return undefined;
  }
  if (isPending(promise) || isPlainPromise(promise)) return followPromise;
  // A subclass such as that of OpenAI's client is fulfilled from the start, and does its work behind a `then` of its own.
  return findThen(promise)?.isBuiltIn === false ? ofThenable(promise, row) : followPromise;
}

function ofObject(value: object, row: RowSite): Follower | undefined {
  if (!hasPromiseHooks && row.fn.descriptor.await) return withoutHooks.followerOf(value, row);
  if (isPromise(value) && isOfPromiseClass(value)) return ofPromise(value, row);
  // Only a trap could tell whether a Proxy is a thenable, as Prisma's queries are.
  if (inheritsFromProxy(value)) {
    addNote(row.at, "returns-thenable");
    return undefined;
  }
  row.checkedResults++;
  return isPromise(value) ? ofPromise(value, row) : ofThenable(value, row);
}

/** Gives nothing if the call ends at its return. If the value may be a promise or a thenable even so, the row gets a note. */
export function followerOf(value: object, row: RowSite): Follower | undefined {
  const isOrdinary = row.checkedResults >= MOST_CHECKED_RESULTS && !isProxy(value) && !("then" in value);
  return isOrdinary ? undefined : ofObject(value, row);
}
