import type { SinkContext } from "./host.browser.ts";
import { realPerformance } from "./host.ts";
import type { Site } from "./sites/site.ts";
import type { Tally } from "./tally.ts";
import type { Call, Descriptor, EndedCall, RowIdentity, Sink } from "./types.ts";

/** What the rows of one function share. */
export interface TimedFunction {
  descriptor: Descriptor;
  labels: Record<string, string>;
  /** Calls begun since the last reset. */
  started: number;
  /** Calls that were in progress at the last reset. */
  carried: number;
  tallies: Tally[];
  /** With `by`: drops the rows, to make room for other values. */
  forgetValues?(): void;
  /** Who wants each call. `undefined` keeps the function on the fast path. */
  observers: Observer[] | undefined;
  /** Lines that the default output has printed for it. */
  printed: number;
  /** With `slow`: takes each call that is over the limit. */
  countSlow?(tally: Tally, ms: number, ok: boolean, endMs: number): void;
}

export interface Ending {
  fn: TimedFunction;
  /** The real end time. `call.ms` may be shorter, as it leaves out time spent in observers. */
  endMs: number;
  /** The call gave up the stack on the way, so it need not nest with others. */
  overlaps: boolean;
}

/** Sees single calls. Its methods never throw. */
export interface Observer {
  wants(fn: TimedFunction): boolean;
  start?(call: Call): void;
  end(call: EndedCall, ending: Ending): void;
}

export type Occasion = "flush" | "interval" | "signal" | "exit";

/** The effect of one output word. Its methods never throw. */
export interface Output {
  /** The parsed word, as JSON. */
  word?: string;
  observer?: Observer;
  write?(occasion: Occasion): void;
  close?(): void;
  /** Where a worker's rows go if it is stopped before it can write them: a JSON file, or `true` for the table. */
  destination?: string | true;
}

export interface SinkObserver extends Observer {
  /** Its promises that have not settled. */
  pending: number;
  flush(): Promise<void>;
  flushAtExit(): void;
}

/** The state of a thread. Every copy of the runtime works on the same one, so its shape may only ever grow. */
export interface Registry {
  now(): number;
  /** The `now()` reading when the figures began: at load, or at the last reset. */
  resetAtMs: number;
  /** False when switched off, and while the runtime itself reads a `by` path. */
  recording: boolean;
  /** What `configure` last set. */
  enabled?: boolean;
  /** The output list holds `off`. */
  off?: boolean;
  /** The output list holds `log`. */
  logAll?: boolean;
  /** Nothing has replaced the default output. */
  usesDefault: boolean;
  defaultLines: number;
  /** `TIMED` is set, so `configure({ output })` has no say. */
  outputIsFixed?: boolean;
  started?: boolean;
  functions: TimedFunction[];
  sites: Map<string, Site>;
  tallies: Map<number, Tally>;
  nextTallyId: number;
  outputs: Output[];
  sinks: SinkObserver[];
  inObserver: boolean;
  sinkContext?: SinkContext;
  onSinkError?: (error: unknown, sink: Sink) => unknown;
  warnings?: Set<string>;
  /** The synchronous calls in progress: see `stack.ts`. */
  depth: number;
  frames: Float64Array;
  clocks: Float64Array;
  /** What `%p` stands for. Test runners give one thread many registries in turn, so it is kept here. */
  pathId?: string;
  /** Lets a worker keep its figures where the main thread can reach them. */
  share?(identity: RowIdentity, bytes: number): ArrayBufferLike | undefined;
  outputsChanged?(): void;
}

function createRegistry(): Registry {
  const clock = realPerformance();
  return {
    now: clock.now.bind(clock),
    resetAtMs: clock.now(),
    recording: true,
    usesDefault: true,
    defaultLines: 0,
    functions: [],
    sites: new Map(),
    tallies: new Map(),
    nextTallyId: 0,
    outputs: [],
    sinks: [],
    inObserver: false,
    depth: 0,
    frames: new Float64Array(256),
    clocks: new Float64Array(2),
  };
}

function sharedRegistry(): Registry {
  const key = Symbol.for("ts-timed.registry");
  const value = (globalThis as { [key]?: Registry })[key] ?? createRegistry();
  Reflect.defineProperty(globalThis, key, { value });
  return value;
}

export const registry: Registry = sharedRegistry();
export const now: () => number = registry.now;
