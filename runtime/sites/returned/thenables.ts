// Follows a thenable that is no native promise. A query builder runs its query when `then` is called, so we never call
// `then`. The object gets a `then` of ours, which removes itself at its first call, and wraps the handlers to end the call.

import { type Attachment, attach } from "../../calls/attach.ts";
import type { Call, Token } from "../../calls/call.ts";
import type { LiveRow } from "../../calls/functions.ts";
import type { ObservedCall } from "../../calls/observed-call.ts";
import { now } from "../../platform/clock.ts";
import { isPromise, isProxy, onNextTurn } from "../../platform/host.ts";
import { isObject, isResolvingFunction, linkForStackTraces } from "../../platform/promises.ts";
import { shared } from "../../platform/shared.ts";
import { addNote } from "../../record/figures.ts";
import { followedCall } from "./pause.ts";
import { endWithPromise } from "./promises.ts";

/** Past this many calls in one turn of the event loop, those whose `then` nobody has called yet end at their return. */
const MOST_UNREAD_CALLS = 100_000;

const THEN = "then";

let callsInTurn = 0;

/** By the object: the thenables that timed calls have returned, and whose `then` nobody has called yet. */
const unread = shared("unread", new Map<object, UnreadThenable>());

const expiresAtExit = shared<Attachment>("expire-unread", { catchUp: (isLast) => isLast && expireUnread() });

export function inheritsFromProxy(value: object): boolean {
  for (let link = value; link !== null; link = Object.getPrototypeOf(link)) if (isProxy(link)) return true;
  return false;
}

/** Runs no getter. If `value` is a promise, `isBuiltIn` says whether its `then` is that of a realm's `Promise.prototype`. */
export function findThen(value: object): (PropertyDescriptor & { isBuiltIn: boolean }) | undefined {
  for (let link = value; link !== null; link = Object.getPrototypeOf(link)) {
    const found = Object.getOwnPropertyDescriptor(link, THEN);
    if (found) return { ...found, isBuiltIn: Object.getPrototypeOf(Object.getPrototypeOf(link) ?? link) === null };
  }
  return undefined;
}

export function canReplaceThen(value: object): boolean {
  if (typeof findThen(value)?.value !== "function") return false;
  const own = Object.getOwnPropertyDescriptor(value, THEN);
  // A module's namespace says that its exports are writable, and refuses every change.
  if (own) return Boolean(own.configurable || (own.writable && Object.getPrototypeOf(value) !== null));
  return Object.isExtensible(value);
}

class UnreadThenable {
  readonly thenable: object;
  readonly isThenOwn: boolean;
  readonly original: (...handlers: unknown[]) => unknown;
  readonly replacement: (...handlers: unknown[]) => unknown;
  readonly calls: Call[] = [];
  /** When each call returned this thenable. A call that came here from an earlier thenable's `then` has no entry. */
  readonly returnTimes = new Map<Call, number>();

  constructor(thenable: object) {
    const self = this;
    this.thenable = thenable;
    this.isThenOwn = Object.hasOwn(thenable, THEN);
    this.original = findThen(thenable)?.value;
    // Our `then` calls the original directly, so that stack traces made inside the original gain only one frame.
    this.replacement = function then(this: unknown, ...handlers: unknown[]): unknown {
      if (this !== thenable || !self.restore()) return Reflect.apply(self.original, this, handlers);
      // If `await` calls `then`, the work that `then` starts belongs to the call that returned the thenable.
      const callers = isResolvingFunction(handlers[0]) ? (self.calls[0] as ObservedCall).callers : undefined;
      const outer = callers?.current();
      let hasThrown = true;
      try {
        callers?.enter(self.calls[0]);
        const derived = Reflect.apply(self.original, this, handlers.map(self.observed, self));
        hasThrown = false;
        self.afterThen(derived, handlers);
        return derived;
      } finally {
        callers?.enter(outer);
        if (hasThrown) self.answer(false, undefined);
      }
    };
    const attributes = this.isThenOwn ? {} : { configurable: true, writable: true };
    Object.defineProperty(thenable, THEN, { ...attributes, value: this.replacement });
    unread.set(thenable, this);
  }

  /** Gives whether the thenable was still unread. The program may have set another `then` meanwhile. */
  restore(): boolean {
    const { thenable } = this;
    if (unread.get(thenable) !== this) return false;
    unread.delete(thenable);
    if (Object.getOwnPropertyDescriptor(thenable, THEN)?.value !== this.replacement) return true;
    if (this.isThenOwn) Reflect.defineProperty(thenable, THEN, { value: this.original });
    else Reflect.deleteProperty(thenable, THEN);
    return true;
  }

  /** The handler at index 0 takes the result, and that at 1 the error. */
  observed(handler: unknown, index: number): unknown {
    if (typeof handler !== "function" || index > 1) return handler;
    const self = this;
    return function (this: unknown, ...values: unknown[]): unknown {
      self.answer(index === 0, values[0]);
      return Reflect.apply(handler, this, values);
    };
  }

  answer(ok: boolean, value: unknown): void {
    const endMs = now();
    for (const call of this.calls) if (!call.hasEnded) call.endAt(endMs, ok, value);
  }

  /** An outcome that has no handler passes on to what `then` has returned, so the calls follow that too. */
  afterThen(derived: unknown, [onResult, onError]: unknown[]): void {
    if (typeof onResult === "function" && typeof onError === "function") {
      linkForStackTraces(this.thenable, derived, onResult);
    } else if (isPromise(derived)) endWithPromise(derived, this.calls);
    else if (isObject(derived) && !inheritsFromProxy(derived) && canReplaceThen(derived)) {
      for (const call of this.calls) unreadOf(derived).calls.push(call);
    }
  }

  expire(): void {
    this.restore();
    for (const [call, returnMs] of this.returnTimes) {
      addNote(call.row.at, "returns-thenable");
      call.endAt(returnMs, true, this.thenable);
    }
  }
}

/** Ends each call that has returned an unread thenable, at the time of its return. */
function expireUnread(): void {
  for (const each of unread.values()) each.expire();
}

function endTurn(): void {
  callsInTurn = 0;
  expireUnread();
}

function unreadOf(thenable: object): UnreadThenable {
  attach(expiresAtExit);
  if (++callsInTurn === 1) onNextTurn(endTurn);
  if (callsInTurn % MOST_UNREAD_CALLS === 0) expireUnread();
  return unread.get(thenable) ?? new UnreadThenable(thenable);
}

export function followThenable(row: LiveRow, token: Token, thenable: object, spot: number | undefined): void {
  const call = followedCall(row, token);
  call.pause(undefined, spot);
  const returnMs = now();
  const { calls, returnTimes } = unreadOf(thenable);
  calls.push(call);
  returnTimes.set(call, returnMs);
}
