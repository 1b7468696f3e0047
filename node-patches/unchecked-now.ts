// Node 20 to 26. `performance.now` checks its `this`, and then calls the getter of `nodeTiming.duration`. The check is a
// fifth of the cost, and uses up V8's budget for inlining. Node has no clock without it that allocates nothing.

/** Gives that getter, or nothing where the program has put another `now` in its place. */
export function uncheckedNow(timeline: typeof performance | undefined): (() => number) | undefined {
  if (!timeline?.nodeTiming || Object.hasOwn(timeline, "now")) return undefined;
  const read = Object.getOwnPropertyDescriptor(timeline.nodeTiming, "duration")?.get;
  if (read?.name !== "now") return undefined;
  const [before, between, after] = [timeline.now(), read(), timeline.now()];
  return before <= between && between <= after ? read : undefined;
}
