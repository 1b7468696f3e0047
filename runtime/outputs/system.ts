// The outputs that need an operating system.
import { builtin, node } from "../node.ts";
import type { Output } from "../registry.ts";
import { jsonOutput } from "./json.ts";
import { resolveOutputPath } from "./path.ts";
import { signalsOutput } from "./signals.ts";
import { ndjsonOutput, traceOutput } from "./streams.ts";
import * as portable from "./system.browser.ts";
import type { Word } from "./words.ts";

const FILE_OUTPUTS = { json: jsonOutput, ndjson: ndjsonOutput, trace: traceOutput };

export function openSystemOutput(word: Word): Output {
  if (!node) return portable.openSystemOutput(word);
  return "path" in word ? FILE_OUTPUTS[word.kind](resolveOutputPath(word.path, node)) : signalsOutput(node);
}

/** The timer does not keep the process alive. */
export function startTimer(tick: () => void, ms: number): () => void {
  if (!node) return portable.startTimer(tick, ms);
  const timers = builtin("timers");
  const timer = timers.setInterval(tick, ms).unref();
  return () => timers.clearInterval(timer);
}
