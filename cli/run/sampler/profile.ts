// Keeps the profile of this thread, and joins it to each snapshot.
import { watching } from "../../../runtime/calls/watching.ts";
import { placeKey } from "../../../runtime/model/tree.ts";
import type { Place } from "../../../runtime/model/types.ts";
import { now } from "../../../runtime/platform/clock.ts";
import { memory, PERIOD_START } from "../../../runtime/record/memory.ts";
import { live, resetters } from "../../../runtime/record/snapshot.ts";
import { offTheClock } from "../../../runtime/record/stack.ts";
import { joinProfile, Seen } from "../../profile/join.ts";
import { readSamples } from "../../profile/samples.ts";
import { NO_CALLER, type StoodDown } from "../../profile/stood-down-frames.ts";
import type { Task } from "../inside/alarms.ts";
import { describer } from "./describe.ts";
import { Positions } from "./positions.ts";
import { startSampler } from "./session.ts";

/** V8 keeps every sample until it is taken. */
const COLLECT_MS = 10_000;

function onlyKey(callers: (Place | undefined)[]): string | null {
  if (callers.length !== 1) return null;
  return callers[0] ? placeKey(callers[0]) : NO_CALLER;
}

/** Gives the task that keeps its memory bounded. It throws if the sampler cannot be had. */
export function startProfile(): Task {
  const take = startSampler();
  const positions = new Positions();
  const stoodDown = new Map<Place, Set<Place | undefined>>();
  const stoodDownKeys = (): StoodDown =>
    new Map([...stoodDown].map(([place, callers]) => [placeKey(place), onlyKey([...callers])]));
  let seen = new Seen();

  function collect(): void {
    try {
      const { profile, endMs } = take();
      const samples = readSamples(profile, describer(positions), endMs - memory.floats[PERIOD_START]);
      seen.add(samples, positions.keys, stoodDownKeys());
    } catch {
      // The stack may be full. A report says how much of the work its profile covers.
    }
  }

  watching.stoodDown = stoodDown;
  watching.locate = (descriptor, site) => positions.locate(descriptor, site);
  resetters.push(() => {
    seen = new Seen();
  });
  live.addProfile = (measured) =>
    offTheClock(() => {
      collect();
      return joinProfile(measured, seen, stoodDownKeys());
    });
  return {
    atMs: now() + COLLECT_MS,
    run() {
      collect();
      return now() + COLLECT_MS;
    },
  };
}
