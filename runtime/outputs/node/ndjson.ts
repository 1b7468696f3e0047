import { parentOf } from "../../calls/observed-call.ts";
import type { Output } from "../output.ts";
import { StreamFile, streamOutput } from "./stream-file.ts";

export function ndjsonOutput(path: string): Output {
  return streamOutput(new StreamFile(path), (call, { ms, ok }) => {
    const { tally, index, startMs, isLinked, id } = call;
    const { name, file, line, labels, by } = tally.identity;
    const link = isLinked && { id, parent: parentOf(call)?.id ?? null };
    return `${JSON.stringify({ name, file, line, labels, by, index, startMs, ms, failed: !ok, ...link })}\n`;
  });
}
