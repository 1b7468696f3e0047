// What the sampler saw of each timed function. It is taken from whole stacks, before a profile is pruned.
import { placeKey } from "../../runtime/model/tree.ts";
import type { Frame } from "../../runtime/model/types.ts";
import { totalsOf } from "./frames.ts";
import { NO_CALLER } from "./links.ts";

export interface SampledTime {
  /** It was the innermost timed function on the stack. */
  selfMs: number;
  /** It was on the stack. */
  totalMs: number;
  /** The same, with each call of a recursion counted in full. */
  callsMs: number;
  /** Functions that have stood down ran below it, with no other timed function between. */
  heldMs: number;
  /** For how long it ran under each nearest timed caller. */
  callerMs: Map<string, number>;
}

export function noTimes(): SampledTime {
  return { selfMs: 0, totalMs: 0, callsMs: 0, heldMs: 0, callerMs: new Map() };
}

/** By `placeKey`. */
export type SampledTimes = Map<string, SampledTime>;

/** `timed` and `hot` hold `placeKey`s. */
export function addSampledTimes(
  functions: SampledTimes,
  frames: Frame[],
  timed: Set<string>,
  hot: Pick<Set<string>, "has">,
): void {
  const totals = totalsOf(frames);
  /** For each frame: the nearest timed one, which may be itself. */
  const nearest: (Link | undefined)[] = [];
  for (const [index, frame] of frames.entries()) {
    const { parent, selfMs } = frame;
    const caller = parent === null ? undefined : nearest[parent];
    const key = frame.file && placeKey(frame);
    const innermost = timed.has(key) ? link(functions, key, caller, hot.has(key), totals[index]) : caller;
    nearest[index] = innermost;
    if (!innermost || selfMs === 0) continue;
    innermost.time.selfMs += selfMs;
    let holder: Link | undefined;
    for (let at: Link | undefined = innermost; at; at = at.caller) {
      at.time.callsMs += selfMs;
      if (at.isOutermost) at.time.totalMs += selfMs;
      if (!at.hasStoodDown) holder ??= at;
    }
    if (holder && holder !== innermost) holder.time.heldMs += selfMs;
  }
}

/** A frame of a timed function. */
interface Link {
  key: string;
  time: SampledTime;
  caller: Link | undefined;
  hasStoodDown: boolean;
  /** No caller is of the same function. */
  isOutermost: boolean;
}

function link(functions: SampledTimes, key: string, caller: Link | undefined, hasStoodDown: boolean, ms: number): Link {
  const callerKey = caller?.key ?? NO_CALLER;
  const time = functions.get(key) ?? noTimes();
  functions.set(key, time);
  time.callerMs.set(callerKey, (time.callerMs.get(callerKey) ?? 0) + ms);
  let outer = caller;
  while (outer && outer.time !== time) outer = outer.caller;
  return { key, time, caller, hasStoodDown, isOutermost: !outer };
}
