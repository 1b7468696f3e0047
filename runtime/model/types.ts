export type Unit = "ns" | "us" | "ms" | "s";

/** The value that `by` read, or `null` for a function without `by`. */
export type ByValue = string | number | boolean | null;

/**
 * A reason that a row's figures need care. A report gives each as a sentence.
 * - `returns-promise`: a plain function returned a promise that was not followed, and was timed only to the return.
 * - `returns-thenable`: the same holds for another thenable, or for a Proxy, which may be one.
 * - `sampled-callee`: the self and busy times rest on the estimate of a callee.
 * - `timing-cost`: clock reads are over a tenth of the total.
 * - `inlined`: V8 has inlined a function that has stood down, so its total is a lower bound.
 */
export type Note = "returns-promise" | "returns-thenable" | "sampled-callee" | "timing-cost" | "inlined";

/**
 * Pairs of bucket number and count of timed calls, in rising order of bucket. Bucket b, from 0 to 2815, begins at
 * 2 ** (floor(b / 64) - 17) * (1 + (b % 64) / 64) ms.
 */
export type Histogram = [bucket: number, count: number][];

export interface Location {
  /** The path is relative to the plugin's `root`, and has `/` on every system. */
  file: string;
  /** Lines count from 1. */
  line: number;
}

/** What a row of the output word `io` stands for. A `request` is one that the program answers, and `http` one that it sends. */
export type IoKind = "request" | "sql" | "http" | "redis" | "mongodb" | "pool";

/** What tells one function from another. */
export interface Place extends Location {
  /** The name in the source, such as `Cart.add`, or else the tag option `name`. */
  name: string;
  /** Present for what the output word `io` records. That is no function, and has the file `""` and the line 0. */
  kind?: IoKind;
  /** Present, from 2 up, when an earlier function on the same line has the same name. */
  ordinal?: number;
  /** Where a callback stands, such as `rows.reduce in total`. */
  context?: string;
  /** Where the source map of a compiled file leads. Reports show it as `where`. */
  source?: Location;
}

/** What tells one row from another, and how to show it. */
export interface RowIdentity extends Place {
  /** The tag's `label.KEY` options. */
  labels: Record<string, string>;
  by: ByValue;
  /** Present when the tag sets `unit`. The figures are in milliseconds all the same. */
  unit?: Unit;
}

/** The pauses on one line for one thing. */
export interface Wait {
  /** What was waited for, such as `db.findAll`. The text never holds arguments or literals. */
  text: string;
  /** How often all calls together paused here. A `for await` pauses once more than it has turns. */
  pauses: number;
  /** From each pause until the call resumed, whatever ran meanwhile. */
  pausedMs: number;
}

/** One line of a function's source. Where it has not paused, `text` names what its statement calls or begins with. */
export interface Line extends Wait {
  /** A line in the file of the row's `source`, if the row has one. */
  line: number;
  /**
   * How often calls reached the line. `hits` and `runMs` are present only with the tag option `lines`. Statements
   * that follow each other on one line count once, and so does a loop that fits on one.
   */
  hits?: number;
  /**
   * The time until the next line or the end of the call, with synchronous callees and without pauses. A loop's head has
   * the time of its iterator, and of a test that calls something.
   */
  runMs?: number;
  /** Only for the head of a loop that may do work: how often the clock was read on coming back to it. */
  turns?: number;
  /** Only if the line has waited for several things. The longest is first. */
  waits?: Wait[];
}

/** The calls whose time a row's lines hold, and the source that the lines belong to. */
export interface LinesOf {
  /** The timed calls, and their times added up, with each level of a recursion in full. */
  calls: number;
  ms: number;
  /** With the tag option `lines`: what one clock read takes. */
  readMs?: number;
  /** The function's source, as `FIRST_LINE-LAST_LINE:HASH`. Absent where that is unknown, or differed between runs. */
  fingerprint?: string;
}

/**
 * The ended calls of one function with one value of `by`. Self time is at most busy time, which is at most the total.
 * If the function is sampled, its sums and its mean are estimates.
 */
export interface Row extends RowIdentity {
  /** `calls` and `errors` are exact, also when the function is sampled. */
  calls: number;
  /** How many calls threw or rejected. A generator that is closed early has not failed. */
  errors: number;
  /** How many timed calls took longer than the tag's `slow`. */
  slow: number;
  /** The time of all calls, with a synchronous recursion counted once. Calls that overlap each count in full. */
  totalMs: number;
  /** The total less timed callees. `null` for async functions, generators and functions that return promises. */
  selfMs: number | null;
  /**
   * The part of `totalMs` in which the thread ran the call, or timed calls that it started and that ended before it
   * did. `busyMs`, `selfBusyMs` and `maxBlockMs` are `null` where a pause could not be followed.
   */
  busyMs: number | null;
  /** The time in which the function's own code ran, untimed synchronous callees included. The column `self` shows this. */
  selfBusyMs: number | null;
  /** The longest that a call ran without a pause, callees included. */
  maxBlockMs: number | null;
  /** From `meanMs` to `p99Ms`, the figures are of single timed calls. Each level of a recursion counts in full. */
  meanMs: number;
  minMs: number;
  maxMs: number;
  /** The percentiles come from the histogram, by nearest rank. They are within 1% from 100 ns to a day. */
  p50Ms: number;
  p90Ms: number;
  p99Ms: number;
  /** Holds fewer calls than `calls` when the function is sampled. */
  histogram: Histogram;
  /** Absent if the row has no note. Later releases may add other notes. */
  notes?: Note[];
  /** Only in a row with estimates, which can fall as samples come in. These two figures only ever grow. */
  sampling?: {
    /** The time of the timed calls. */
    timedMs: number;
    /** The highest estimate of `selfBusyMs` so far. */
    settledSelfMs: number;
  };
  /** By rising line number. `lines` and `linesOf` are absent if no line has been recorded. */
  lines?: Line[];
  linesOf?: LinesOf;
}

/** A function's calls that have begun and not ended. */
export interface Unfinished extends Place {
  calls: number;
}

/** Calls from a node to a function that is already on its path. They count in that function's node. */
export interface Recursion {
  /** How many levels above the calling node the called node stands: 0 for a function that calls itself. */
  up: number;
  /** `null` if the called function has stood down. */
  calls: number | null;
}

/**
 * The calls of one function by way of one path of callers. The rows of a `by` share a node. Once the tree is full, a
 * node `(other)`, with the file `""` and the line 0, takes the calls of new paths. A gap, `(frames left out)`, has that file
 * and line too. Its caller has called its callees itself or by way of others.
 */
export interface TreeNode extends Place {
  /** The index of the caller's node, which stands earlier in the list. A root has `null`. */
  parent: number | null;
  /**
   * The figures are as in a row, for the calls by way of this path. `calls` counts every level of a recursion. `calls` and
   * `errors` are exact, or `null` where the function has stood down.
   */
  calls: number | null;
  errors: number | null;
  /**
   * A recursion counts once. A recursive call that comes after the outer call has ended counts again, so the node
   * can exceed its parent.
   */
  totalMs: number;
  /** `busyMs` and `selfBusyMs` are `null` where a pause could not be followed. */
  busyMs: number | null;
  selfBusyMs: number | null;
  /** Present when some calls were counted but not timed, so that the times are estimates. */
  sampled?: true;
  /** Present when the node's self time or busy time rests on the estimate of a callee. */
  sampledCallee?: true;
  /** Present when the function has stood down, and in a gap. In a snapshot of 0.3.0 such a node has guessed counts. */
  stoodDown?: true;
  /** Present when some call of the function returned a promise or a thenable, and was timed only to the return. */
  unfollowed?: true;
  /** The recursive calls that were made from this node, nearest first. Absent if none was recorded. */
  recursions?: Recursion[];
}

/** One thread's time since its figures began, or the sum of several threads'. */
export interface Run {
  /** The time since the runtime's start, or since the last `reset()`. */
  wallMs: number;
  /** The time in which the event loop had nothing to do. Under `timed run`, also a worker's time in `Atomics.wait`. */
  idleMs: number;
  /** The processor time of the whole process. Only the main thread's run has this figure. */
  cpuMs?: number;
  /** Under `timed run`: how many threads ended, or were still running, without handing over their last facts. */
  cutShort?: number;
}

/** One function at the end of one path of synchronous callers, by V8's sampler. A timed function has its row's place. */
export interface Frame extends Place {
  /** The index of the caller's frame, which stands earlier in the list. A root has `null`. */
  parent: number | null;
  /**
   * An npm package's name, `"node"`, `"(gc)"`, `"(wasm)"`, `"ts-timed"`, or `null` for the project. A built-in takes its caller's
   * package, and has the file `""` and the line 0.
   */
  package: string | null;
  /** For how long this was the innermost frame. */
  selfMs: number;
}

/** Some of the calls of the row with this kind and name. */
export interface IoPart {
  kind: IoKind;
  name: string;
  calls: number;
  totalMs: number;
}

/** The calls that one row's function has asked for, itself or by way of its callees. */
export interface IoOfCaller extends IoPart {
  caller: RowIdentity;
  /** The line at which the caller was paused when these calls ended. Absent if the caller was running. */
  line?: number;
}

/** The calls that held a connection of the pool with this name while others were waiting for one. */
export interface IoOfPool extends IoPart {
  pool: string;
}

/** The time to find, read, compile and evaluate one package's modules. The entry file's own evaluation is left out. */
export interface Loading {
  /** `null` is the project. */
  package: string | null;
  files: number;
  ms: number;
  /** The line of the project that first imported the package, itself or by way of other packages. */
  importedAt?: Location;
}

/** The figures of one thread, or the sum of several. All times are in milliseconds. */
export interface Snapshot {
  /** Later releases may add fields within format 1. */
  format: 1;
  /** A function has a row once a call has ended, and with `by` a row for each value. */
  functions: Row[];
  /** Calls that have not ended, whose time so far is in no row. A snapshot may lack the field. */
  unfinished?: Unfinished[];
  /** A node for each function on each path of callers. Present only with the output word `tree`. */
  tree?: TreeNode[];
  /** Absent where the host cannot tell idle time, and in a merge with a snapshot that lacks the field. */
  run?: Run;
  /** What V8's sampler saw under `timed run`, less the idle time. */
  profile?: Frame[];
  /** These two are present only with the output word `io`, and only if they have something. */
  ioByCaller?: IoOfCaller[];
  ioByPool?: IoOfPool[];
  /** Present only under `timed run`. */
  loading?: Loading[];
}

/** One call of a timed function, as `Sink.start` sees it. */
export interface Call {
  name: string;
  file: string;
  line: number;
  labels: Readonly<Record<string, string>>;
  by: ByValue;
  /** Only for a call that the output word `io` records. */
  kind?: IoKind;
  /** Only for a callback: where it stands in the source, such as `rows.reduce in total`. */
  context?: string;
  /** This is the function's Nth call since the last `reset()`, from 1. */
  index: number;
  /** When the call began, on the `performance.now()` clock. */
  startMs: number;
  /** Only with `capture`. */
  args?: unknown[];
  /** With the output word `tree` or a `spanSink`, this is the nearest timed caller. A root has none. */
  parent?: Call;
}

/** `Sink.end` gets the object that `start` got, so hooks can keep state in it. A sealed object is copied. */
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
  /** Runs on `flush()`, and at exit if a call has ended since. At exit, only synchronous work can finish. */
  flush?(): unknown;
}

/**
 * A place in a function that has figures of its own. Built code names a spot by its index. A spot with no `kind` is a
 * pause, and a `turn` is the return to a loop's head.
 */
export type Spot = [line: number, text: string, kind?: "statement" | "turn"];

/**
 * - `plain`: neither async nor a generator.
 * - `settling`: an async function with no `await`, which pauses only for a promise that it returns.
 * - `pausing`: any other async function.
 * - `unmarked`: an async function or a generator with a pause that built code cannot mark.
 */
export type Kind = "plain" | "settling" | "pausing" | "generator" | "unmarked";

/** What the compiler knows of a function. Built code passes it to the runtime. */
export interface Descriptor extends Omit<Place, "kind"> {
  /** The release that built the code. The key also shows the plugin that a file has been instrumented already. */
  timedSite: string;
  /** Absent for `plain`. */
  kind?: Kind;
  /** The fields from `labels` to `every` are the tag's options. */
  labels?: [key: string, value: string][];
  unit?: Unit;
  log?: boolean;
  capture?: boolean;
  await?: boolean;
  slowMs?: number;
  every?: number;
  /** The property names that lead from the root of `by` to its value. */
  by?: string[];
  /** With the tag option `lines`, the first spot is the statement at which a call begins, which built code does not mark. */
  spots?: Spot[];
  fingerprint?: string;
}
