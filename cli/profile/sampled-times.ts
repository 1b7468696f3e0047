// What the sampler saw of each timed function. It is taken from whole stacks, before a profile is pruned.
import { placeKey } from "../../runtime/model/tree.ts";
import type { Frame } from "../../runtime/model/types.ts";

/** V8 keeps the innermost frames of a stack, this many. */
const MOST_STACK_FRAMES = 255;
const NO_TIMES = { selfMs: 0, totalMs: 0, callsMs: 0, heldMs: 0, unplacedMs: 0 };

export interface SampledTime {
  /** It was the innermost timed function on the stack. */
  selfMs: number;
  /** It was on the stack. */
  totalMs: number;
  /** The same, with each call of a recursion counted in full. */
  callsMs: number;
  /** Functions that have stood down ran below it, with no other timed function between. */
  heldMs: number;
  /** It had stood down, and was the outermost timed function of a stack that was too deep to show its caller. */
  unplacedMs: number;
  /** The `placeKey` of its nearest timed caller, or `null` if it has had none or more than one. */
  onlyCaller: string | null;
}

/** By `placeKey`. */
export type SampledTimes = Map<string, SampledTime>;

/** `timed` and `stoodDown` hold `placeKey`s. */
export function addSampledTimes(
  earlier: SampledTimes,
  frames: Frame[],
  timed: Set<string>,
  stoodDown: Pick<Set<string>, "has">,
): SampledTimes {
  const functions = new Map([...earlier].map(([key, time]) => [key, { ...time }]));
  /** For each frame: the nearest timed one, which may be itself. */
  const nearest: (Link | undefined)[] = [];
  const depths: number[] = [];
  for (const [index, frame] of frames.entries()) {
    const { parent, selfMs } = frame;
    const caller = parent === null ? undefined : nearest[parent];
    const key = frame.file && placeKey(frame);
    const innermost = timed.has(key) ? link(functions, key, caller, stoodDown.has(key)) : caller;
    nearest[index] = innermost;
    depths[index] = parent === null ? 1 : depths[parent] + 1;
    if (!innermost || selfMs === 0) continue;
    innermost.time.selfMs += selfMs;
    let holder: Link | undefined;
    let outermost = innermost;
    for (let at: Link | undefined = innermost; at; at = at.caller) {
      at.time.callsMs += selfMs;
      if (at.isOutermost) at.time.totalMs += selfMs;
      if (!at.hasStoodDown) holder ??= at;
      outermost = at;
    }
    if (holder && holder !== innermost) holder.time.heldMs += selfMs;
    // Some frames of ours have been dropped from the stack since.
    if (!holder && depths[index] > MOST_STACK_FRAMES * 0.9) outermost.time.unplacedMs += selfMs;
  }
  return functions;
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

function link(functions: SampledTimes, key: string, caller: Link | undefined, hasStoodDown: boolean): Link {
  const callerKey = caller?.key ?? null;
  const time = functions.get(key) ?? { ...NO_TIMES, onlyCaller: callerKey };
  functions.set(key, time);
  if (callerKey !== key && callerKey !== time.onlyCaller) time.onlyCaller = null;
  let outer = caller;
  while (outer && outer.time !== time) outer = outer.caller;
  return { key, time, caller, hasStoodDown, isOutermost: !outer };
}
