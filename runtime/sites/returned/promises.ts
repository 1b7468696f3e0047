// Follows a native promise.

import type { Call, Token } from "../../calls/call.ts";
import type { LiveRow } from "../../calls/functions.ts";
import { shared } from "../../platform/shared.ts";
import { followedCall } from "./pause.ts";
import { endAtReturn } from "./settlement.ts";
import { Watcher } from "./watcher.ts";

/**
 * A promise that the program keeps and never settles would hold every call that returns it. So the calls that wait for a
 * promise may exceed its handlers by only this many. For each handler, the program holds memory itself.
 */
const MOST_CALLS_WITHOUT_HANDLER = 10_000;

const watcher = shared("promise-watcher", new Watcher());

/** Whether one more call can wait for the promise. */
export function isReady(promise: Promise<unknown>): boolean {
  try {
    const { calls, handlers } = watcher.watchOf(promise);
    return calls === undefined || calls.length < handlers + MOST_CALLS_WITHOUT_HANDLER;
  } catch {
    return false; // The stack is full, or a getter of a subclass has thrown.
  }
}

export function isPending(promise: Promise<unknown>): boolean {
  return watcher.watchOf(promise).state === "pending";
}

export function followPromise(row: LiveRow, token: Token, promise: Promise<unknown>, spot: number | undefined): void {
  const watch = watcher.watchOf(promise);
  const call = followedCall(row, token);
  if (watch.state !== "pending") endAtReturn(promise, watch, call);
  else {
    call.pause(undefined, spot);
    watcher.addCall(watch, call);
  }
}

/** Ends calls that have paused already, when the promise settles. Gives false if they cannot wait for it. */
export function endWithPromise(promise: Promise<unknown>, calls: Call[]): boolean {
  if (!isReady(promise) || !isPending(promise)) return false;
  for (const call of calls) watcher.addCall(watcher.watchOf(promise), call);
  return true;
}
