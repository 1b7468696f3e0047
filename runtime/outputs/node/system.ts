// The outputs that need an operating system.
import { node } from "../../platform/node.ts";
import type { Word } from "../../text/words.ts";
import type { Output } from "../output.ts";
import { jsonOutput } from "./json.ts";
import { ndjsonOutput } from "./ndjson.ts";
import { resolveOutputPath } from "./path.ts";
import { signalsOutput } from "./signals.ts";
import * as portable from "./system.browser.ts";
import { traceOutput } from "./trace.ts";

export { announceOutputs, passToWorkers } from "./in-worker.ts";

const FILE_OUTPUTS = { json: jsonOutput, ndjson: ndjsonOutput, trace: traceOutput };

export function openSystemOutput(word: Word): Output {
  if (!node) return portable.openSystemOutput(word);
  return "path" in word ? FILE_OUTPUTS[word.kind](resolveOutputPath(word.path, node)) : signalsOutput(node);
}
