// Node 20 to 26. Node has no event for a reading of an event loop's idle time, and no way to add to that time.
import type { EventLoopUtilityFunction, EventLoopUtilization } from "node:perf_hooks";

/** Gives the idle time that is to be added to a reading. It is called before the reading is taken. */
type LostMs = () => number;

/** `holder` is the prototype of `performance`, the module `perf_hooks`, or a `Worker`'s `performance`. */
export function correctUtilization(holder: object, lostMs: LostMs): void {
  const read: EventLoopUtilityFunction | undefined = Reflect.get(holder, "eventLoopUtilization");
  if (!read) return;
  function eventLoopUtilization(first?: EventLoopUtilization, second?: EventLoopUtilization): EventLoopUtilization {
    const addedMs = lostMs();
    const nodes = read as EventLoopUtilityFunction;
    const current = nodes();
    if (second || addedMs === 0 || current.idle + current.active === 0) return nodes(first, second);
    const movedMs = Math.min(addedMs, current.active);
    Object.assign(current, { idle: current.idle + movedMs, active: current.active - movedMs });
    return nodes(current, first ?? { idle: 0, active: 0, utilization: 0 });
  }
  Reflect.set(holder, "eventLoopUtilization", eventLoopUtilization);
}

export function correctIdleTime(nodeTiming: object, lostMs: LostMs): void {
  const read = Object.getOwnPropertyDescriptor(nodeTiming, "idleTime")?.get as () => number;
  Reflect.defineProperty(nodeTiming, "idleTime", { get: () => lostMs() + read() });
}
