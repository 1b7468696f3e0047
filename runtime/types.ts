export type Unit = "ns" | "us" | "ms" | "s";

/** The value that `by` read, or `null` for a function without `by`. */
export type ByValue = string | number | boolean | null;

/** A reason that a row's figures need care. The report spells it out. */
export type Note = "returns-promise" | "returns-thenable" | "sampled-callee";

/** Pairs of bucket number and count of timed calls, in rising order of bucket. */
export type Histogram = [bucket: number, count: number][];

/** What tells one row from another, and how to show it. */
export interface RowIdentity {
  name: string;
  file: string;
  line: number;
  /** Present, from 2 up, when an earlier function on the same line has the same name. */
  ordinal?: number;
  labels: Record<string, string>;
  by: ByValue;
  /** Present when the tag sets `unit`. The figures are in milliseconds all the same. */
  unit?: Unit;
}

export interface Row extends RowIdentity {
  calls: number;
  errors: number;
  slow: number;
  /** Counts a synchronous recursion once. */
  totalMs: number;
  /** Leaves out timed synchronous callees. `null` for async functions and generators. */
  selfMs: number | null;
  meanMs: number;
  minMs: number;
  maxMs: number;
  p50Ms: number;
  p90Ms: number;
  p99Ms: number;
  /** Holds fewer calls than `calls` when the function is sampled. */
  histogram: Histogram;
  notes?: Note[];
}

export interface Snapshot {
  format: 1;
  functions: Row[];
}

/** One call of a timed function, as `Sink.start` sees it. */
export interface Call {
  name: string;
  file: string;
  line: number;
  labels: Readonly<Record<string, string>>;
  by: ByValue;
  /** This is the function's Nth call, from 1. */
  index: number;
  /** On the `performance.now()` clock. */
  startMs: number;
  /** Only with `capture`. */
  args?: unknown[];
}

/** The same object, as `Sink.end` sees it. */
export interface EndedCall extends Call {
  ms: number;
  failed: boolean;
  /** Only with `capture`. */
  result?: unknown;
  /** Only with `capture`. */
  error?: unknown;
}

export interface Sink {
  start?(call: Call): unknown;
  /** Runs on failure too. `flush()` waits for a promise that it returns. */
  end?(call: EndedCall): unknown;
  flush?(): unknown;
}

/** What the compiler knows of a function. Built code holds these, so no field may ever change its meaning. */
export interface Descriptor {
  /** The version of this shape. It also marks a file as instrumented. */
  timedSite: 1;
  name: string;
  file: string;
  line: number;
  ordinal?: number;
  labels?: [key: string, value: string][];
  unit?: Unit;
  log?: boolean;
  capture?: boolean;
  slowMs?: number;
  every?: number;
  /** The property names that lead from the root of `by` to its value. */
  by?: string[];
}
