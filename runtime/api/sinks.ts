import { attach } from "../calls/attach.ts";
import { addObserver } from "../calls/observe.ts";
import type { Sink } from "../model/types.ts";
import { dropDefaultOutput } from "../outputs/list.ts";
import { RunningSink, sinks } from "../outputs/sink.ts";
import { writeOutputs } from "../outputs/write.ts";
import { precompiled } from "../platform/regexp.ts";
import { globToRegExp } from "../text/glob.ts";

export interface SinkOptions {
  /** A glob or RegExp on the function's name. A glob may hold `*`, `?` and `{a,b}`. */
  match?: string | RegExp;
}

const HOOKS = ["start", "end", "flush"] as const;

/**
 * Passes each timed call to `sink`, in place of the default output. Returns the function that removes the sink.
 *
 * Timed calls that a sink's hook causes are counted, but reach no sink, stream or `log`. Those that the hook itself makes
 * are roots of the tree. Three kinds of such call do reach sinks, so leave those out with `match`:
 * - calls from work that was already running, such as a timer that empties the hook's queue;
 * - in a browser, calls from the hook's async work;
 * - before Node 24, calls from the async work of a sink whose last 100 hooks began none, until a spot check sees it.
 */
export function addSink(sink: Sink, { match }: SinkOptions = {}): () => void {
  const hooks = HOOKS.map((hook) => sink?.[hook]).filter((hook) => hook !== undefined);
  if (typeof sink !== "object" || sink === null || hooks.some((hook) => typeof hook !== "function")) {
    throw new TypeError("ts-timed: addSink() takes an object whose start, end and flush are functions");
  }
  if (match !== undefined && typeof match !== "string" && typeof match?.test !== "function") {
    throw new TypeError(`ts-timed: match must be a glob or a RegExp, not ${typeof match}`);
  }
  const pattern = typeof match === "string" ? globToRegExp(match) : match;
  const running = new RunningSink(sink, pattern && precompiled(pattern));
  const removeObserver = addObserver(running);
  const detach = attach(running.has("flush") ? { flushSink: (occasion) => running.flushAtEnd(occasion) } : {});
  dropDefaultOutput();
  return () => {
    removeObserver();
    detach();
    running.remove();
  };
}

/**
 * Waits for the sinks' work so far, calls their `flush`, and brings every output file up to date. It never rejects, and
 * has no time limit.
 */
export async function flush(): Promise<void> {
  writeOutputs("flush");
  await Promise.all([...sinks.all].map((sink) => sink.flush()));
}
