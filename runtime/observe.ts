// The slow path: describes single calls to sinks and outputs.
import { lines } from "./lines.ts";
import { type Ending, now, type Observer, registry, type TimedFunction } from "./registry.ts";
import { CLAIMED, clocks, PAUSED } from "./stack.ts";
import type { Tally } from "./tally.ts";
import type { Call, EndedCall } from "./types.ts";

export interface Observed {
  call: Call;
  observers: Observer[];
}

/** Works out who wants a function's calls. Done on each change of set-up, so that a call only tests one field. */
export function chooseObservers(fn: TimedFunction): void {
  const all = [lines, ...registry.outputs.map((output) => output.observer), ...registry.sinks];
  const chosen = all.filter((observer): observer is Observer => observer?.wants(fn) === true);
  fn.observers = chosen.length > 0 ? chosen : undefined;
}

export function setUpChanged(): void {
  registry.recording = registry.enabled !== false && !registry.off;
  registry.functions.forEach(chooseObservers);
  registry.outputsChanged?.();
}

/** Runs the runtime's own work, or a sink's, without charging it to any synchronous call in progress. */
export function offTheClock<T>(work: () => T, fromMs: number = now()): T {
  const { inObserver } = registry;
  const paused = clocks[PAUSED];
  const claimed = clocks[CLAIMED];
  registry.inObserver = true;
  try {
    return work();
  } finally {
    registry.inObserver = inObserver;
    clocks[CLAIMED] = claimed;
    clocks[PAUSED] = paused + (now() - fromMs);
  }
}

function calledBySink(): boolean {
  return registry.inObserver || registry.sinkContext?.getStore() === true;
}

export function observeStart({ fn, identity }: Tally, args: ArrayLike<unknown> | undefined): Observed | undefined {
  const { observers } = fn;
  if (!observers || calledBySink()) return undefined;
  const { name, file, line, labels, by } = identity;
  const call: Call = { name, file, line, labels, by, index: fn.started, startMs: now() };
  if (args) call.args = Array.from(args);
  if (observers.some((observer) => observer.start)) {
    offTheClock(() => {
      for (const observer of observers) observer.start?.(call);
    }, call.startMs);
    call.startMs = now();
  }
  return { call, observers };
}

export function observeEnd(
  { call, observers }: Observed,
  ms: number,
  ok: boolean,
  value: unknown,
  ending: Ending,
): void {
  offTheClock(() => {
    const ended = call as EndedCall;
    ended.ms = ms;
    ended.failed = !ok;
    if (ending.fn.descriptor.capture) ended[ok ? "result" : "error"] = value;
    for (const observer of observers) observer.end(ended, ending);
    // The default output loses interest after a few calls.
    if (observers[0] === lines && !lines.wants(ending.fn)) chooseObservers(ending.fn);
  }, ending.endMs);
}
