// The start of a call, for observers that want more of it than its duration: sinks, streams and DevTools.
import { now } from "../platform/clock.ts";
import { BEGUN } from "../record/figures.ts";
import { memory } from "../record/memory.ts";
import { addObserver, type Observed, type Observer, tell, watching } from "./observe.ts";
import { isSinkWork } from "./sink-context.ts";

function introduce(call: Observed): void {
  if (call.link) call.link.observed = call;
  if (call.observers.length > 0 && isSinkWork()) call.observers = [];
  call.index = 1;
  for (const { at } of call.tally.fn.tallies) call.index += memory.floats[at + BEGUN];
  call.startMs = now();
  if (!call.observers.some((observer) => observer.start)) return;
  // The site counts the call only after this. Until then, a hook that calls `reset()` could drop its row.
  memory.floats[call.tally.at + BEGUN]++;
  try {
    tell(call.observers, (observer) => observer.start?.(call), call.startMs);
  } finally {
    memory.floats[call.tally.at + BEGUN]--;
  }
  call.startMs = now();
}

export function addDetailedObserver(observer: Observer): void {
  watching.introduce = introduce;
  addObserver(observer);
}
