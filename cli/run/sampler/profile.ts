// Keeps the profile of this thread, and joins it to each snapshot.
import {
  allowStandingDown,
  attach,
  type CallsByCaller,
  now,
  offTheClock,
  periodStartMs,
  recording,
} from "../../../runtime/api/agent.ts";
import { placeKey } from "../../../runtime/model/tree.ts";
import type { Place } from "../../../runtime/model/types.ts";
import { joinProfile, Seen } from "../../profile/join.ts";
import { type Period, readSamples } from "../../profile/samples.ts";
import { NO_CALLER, type StoodDown } from "../../profile/stood-down-frames.ts";
import type { Task } from "../inside/alarms.ts";
import { describer } from "./describe.ts";
import { Positions } from "./positions.ts";
import { mayHold, startSampler } from "./session.ts";

/** V8 keeps every sample until it is taken. */
const COLLECT_MS = 10_000;

function byKeys(stoodDown: Map<Place, CallsByCaller>): StoodDown {
  const keyed = (callers: CallsByCaller): Map<string, number> =>
    new Map([...callers].map(([place, calls]) => [place ? placeKey(place) : NO_CALLER, calls]));
  return new Map([...stoodDown].map(([place, callers]) => [placeKey(place), keyed(callers)]));
}

/** Gives the task that keeps its memory bounded. It throws if the sampler cannot be had. */
export function startProfile(): Task {
  const take = startSampler();
  const positions = new Positions();
  const stoodDown = allowStandingDown();
  /** When recording was off, since the last collection. */
  let offTimes: Period[] = [];
  let seen = new Seen();

  function collect(): void {
    try {
      const { profile, endMs } = take();
      const samples = readSamples(profile, describer(positions), { fromMs: periodStartMs(), toMs: endMs }, offTimes);
      offTimes = offTimes.filter(({ toMs }) => toMs === Infinity);
      seen.add(samples, positions.keys, byKeys(stoodDown));
    } catch {
      // The stack may be full. A report says how much of the work its profile covers.
    }
  }

  attach({
    register: (descriptor, site) => positions.locate(descriptor, site),
    catchUp() {
      const last = offTimes.at(-1);
      if (recording.isOn && last?.toMs === Infinity) last.toMs = now();
      else if (!recording.isOn && last?.toMs !== Infinity) offTimes.push({ fromMs: now(), toMs: Infinity });
    },
    complete: (measured) =>
      offTheClock(() => {
        collect();
        return joinProfile(measured, seen, byKeys(stoodDown));
      }),
    reset() {
      seen = new Seen();
    },
  });
  return {
    // Without `mayHold`, the profile after a collection may lack frames, so samples are kept until a snapshot.
    atMs: mayHold ? now() + COLLECT_MS : Infinity,
    run() {
      collect();
      return now() + COLLECT_MS;
    },
  };
}
