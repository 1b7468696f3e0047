// What is still to be done for plain functions that have returned a promise or a thenable, and cannot wait past a
// snapshot or the exit. `sites/returned` fills these.
import { shared } from "../platform/shared.ts";

/** Calls that were counted as successes when their promise settled. Whether it was rejected is learnt a little later. */
export const undecided: Set<{ decideNow(): void }> = shared("undecided", /* @__PURE__ */ new Set());

/** By thenable: the calls that have returned it, while nobody has called its `then`. */
export const unread: Map<object, { expire(): void }> = shared("unread", /* @__PURE__ */ new Map());

/** Makes the count of errors exact. */
export function decideOutcomes(): void {
  for (const each of undecided) each.decideNow();
}

/** Ends each of those calls at its return. */
export function expireUnread(): void {
  for (const each of unread.values()) each.expire();
}
