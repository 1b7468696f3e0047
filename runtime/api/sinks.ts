import { addObserver, removeObserver } from "../calls/observed-call.ts";
import { RunningSink, sinks } from "../calls/sink.ts";
import type { Sink } from "../model/types.ts";
import { dropDefaultOutput } from "../outputs/list.ts";
import { type Output, outputs, removeOutput } from "../outputs/output.ts";
import { writeOutputs } from "../outputs/write.ts";
import { precompiled } from "../platform/regexp.ts";
import { globToRegExp } from "../text/glob.ts";

export interface SinkOptions {
  /** A glob or RegExp on the function's name. */
  match?: string | RegExp;
}

const HOOKS = ["start", "end", "flush"] as const;

/** Passes each timed call to `sink`, in place of the default output. Returns the function that removes it. */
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
  addObserver(running);
  const atExit: Output = {
    write(occasion) {
      if (running.unflushed && (occasion === "exit" || occasion === "signal")) running.flushNow();
    },
  };
  outputs.unshift(atExit); // Before the files, because its `flush` may make timed calls.
  dropDefaultOutput();
  return () => {
    removeObserver(running);
    removeOutput(atExit);
    running.remove();
  };
}

/** Waits for the sinks' work so far, calls their `flush`, and brings every output file up to date. Never rejects. */
export async function flush(): Promise<void> {
  writeOutputs("flush");
  await Promise.all([...sinks.all].map((sink) => sink.flush()));
}
