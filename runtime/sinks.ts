import { globToRegExp } from "./glob.ts";
import { createSinkContext } from "./host.ts";
import { offTheClock, setUpChanged } from "./observe.ts";
import { isThenable } from "./promises.ts";
import { registry, type SinkObserver, type TimedFunction } from "./registry.ts";
import type { Call, EndedCall, Sink } from "./types.ts";
import { describeError, warn } from "./warn.ts";

export interface SinkOptions {
  /** A glob or RegExp on the function's name. */
  match?: string | RegExp;
}

/** A sink with this many promises unsettled gets no more calls until some settle. */
const MAX_PENDING = 100_000;
const HOOKS = ["start", "end", "flush"] as const;

/** The promises that a sink returned between two flushes. Only their number is kept, so they can be collected. */
class Batch {
  pending = 0;
  waiters: (() => void)[] = [];
}

class AddedSink implements SinkObserver {
  readonly sink: Sink;
  readonly match: RegExp | undefined;
  readonly batches = new Set<Batch>();
  batch = new Batch();
  pending = 0;
  /** Its code may go on after an `await`, where only the sink context can tell it from the program's. */
  isAsync: boolean;
  removed = false;
  unflushed = false;
  overflowed = false;
  warned = false;

  constructor(sink: Sink, match: RegExp | undefined) {
    this.sink = sink;
    this.match = match;
    this.isAsync = HOOKS.some((hook) => sink[hook]?.constructor?.name === "AsyncFunction");
  }

  wants({ descriptor }: TimedFunction): boolean {
    // Unlike `test`, `search` keeps no state in a global RegExp.
    return !this.removed && (!this.match || descriptor.name.search(this.match) >= 0);
  }

  start(call: Call): void {
    if (this.sink.start && this.accepts()) this.run(() => this.sink.start?.(call));
  }

  end(call: EndedCall): void {
    this.unflushed = true;
    if (this.sink.end && this.accepts()) this.run(() => this.sink.end?.(call));
  }

  async flush(): Promise<void> {
    await this.settled();
    if (this.removed) return;
    this.unflushed = false;
    offTheClock(() => this.run(() => this.sink.flush?.()));
    await this.settled();
  }

  flushAtExit(): void {
    if (this.unflushed && !this.removed) offTheClock(() => this.run(() => this.sink.flush?.()));
    this.unflushed = false;
  }

  /** A removed sink stays listed while it has work in hand, so that `flush()` still waits for that. */
  leaveIfDone(): void {
    if (this.removed && this.pending === 0) registry.sinks = registry.sinks.filter((each) => each !== this);
  }

  accepts(): boolean {
    if (this.removed) return false;
    if (this.pending < MAX_PENDING) return true;
    if (!this.overflowed) {
      this.overflowed = true;
      this.fail(new Error(`${MAX_PENDING} of its promises have not settled, so it misses calls until some do`));
    }
    return false;
  }

  run(hook: () => unknown): void {
    try {
      if (this.isAsync) registry.sinkContext ??= createSinkContext();
      const context = this.isAsync ? registry.sinkContext : undefined;
      const returned = context ? context.run(true, hook) : hook();
      if (isThenable(returned)) this.track(returned);
    } catch (error) {
      this.fail(error);
    } finally {
      releaseContext();
    }
  }

  track(promise: PromiseLike<unknown>): void {
    const { batch } = this;
    const done = (): void => {
      this.pending--;
      releaseContext();
      this.leaveIfDone();
      if (--batch.pending > 0) return;
      this.batches.delete(batch);
      for (const waiter of batch.waiters.splice(0)) waiter();
    };
    Promise.resolve(promise).then(done, (error) => {
      this.fail(error);
      done();
    });
    this.isAsync = true;
    this.pending++;
    batch.pending++;
    this.batches.add(batch);
  }

  /** Waits for the promises returned so far, and not for later ones, which on a busy server never stop coming. */
  settled(): Promise<unknown> {
    this.batch = new Batch();
    return Promise.all([...this.batches].map((batch) => new Promise<void>((resolve) => batch.waiters.push(resolve))));
  }

  fail(error: unknown): void {
    const { onSinkError } = registry;
    const handlerFailed = (cause: unknown): void => warn(`onSinkError failed: ${describeError(cause)}`, "onSinkError");
    if (onSinkError) {
      try {
        const returned = offTheClock(() => onSinkError(error, this.sink));
        if (isThenable(returned)) returned.then(undefined, handlerFailed);
      } catch (cause) {
        handlerFailed(cause);
      }
    } else if (!this.warned) {
      this.warned = true;
      const advice = "Its later failures are not printed; configure({ onSinkError }) gets them all.";
      warn(`a sink failed: ${describeError(error)}. ${advice}`, `sink ${registry.warnings?.size}`);
    }
  }
}

/** Before Node 24, a live context slows every promise in the program. */
function releaseContext(): void {
  if (registry.sinkContext && registry.sinks.every((sink) => sink.pending === 0)) registry.sinkContext.disable?.();
}

/** Passes each timed call to `sink`, in place of the default output. Returns the function that removes it. */
export function addSink(sink: Sink, { match }: SinkOptions = {}): () => void {
  const hooks = HOOKS.map((hook) => sink?.[hook]).filter((hook) => hook !== undefined);
  if (typeof sink !== "object" || sink === null || hooks.some((hook) => typeof hook !== "function")) {
    throw new TypeError("ts-timed: addSink() takes an object whose start, end and flush are functions");
  }
  if (match !== undefined && typeof match !== "string" && typeof match?.test !== "function") {
    throw new TypeError(`ts-timed: match must be a glob or a RegExp, not ${typeof match}`);
  }
  const added = new AddedSink(sink, typeof match === "string" ? globToRegExp(match) : match);
  registry.sinks = [...registry.sinks, added];
  registry.usesDefault = false;
  setUpChanged();
  return () => {
    added.removed = true;
    added.leaveIfDone();
    setUpChanged();
  };
}

/** Waits for the sinks' work so far, calls their `flush`, and brings every output file up to date. Never rejects. */
export async function flush(): Promise<void> {
  for (const output of registry.outputs) output.write?.("flush");
  await Promise.all(registry.sinks.map((sink) => sink.flush()));
}
