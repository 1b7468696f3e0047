import { parentOf } from "../../calls/observed-call.ts";
import type { Output } from "../output.ts";
import { StreamFile, streamOutput } from "./stream-file.ts";

export function ndjsonOutput(path: string): Output {
  return streamOutput(new StreamFile(path), (call, { ms, ok }) => {
    const { tally, index, startMs, isLinked, id } = call;
    const { name, file, line, context, labels, by } = tally.identity;
    const link = isLinked && { id, parent: parentOf(call)?.id ?? null };
    const fields = { name, file, line, context, labels, by, index, startMs, ms, failed: !ok, ...link };
    return `${JSON.stringify(fields)}\n`;
  });
}
