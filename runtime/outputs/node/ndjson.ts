import { parentOf } from "../../calls/observed-call.ts";
import { StreamFile, startStream } from "./stream-file.ts";

export function startNdjson(path: string): () => void {
  return startStream(new StreamFile(path), (call, { ms, ok }) => {
    const { row, index, startMs, isLinked, id } = call;
    const { name, kind, file, line, context, labels, by } = row.identity;
    const link = isLinked && { id, parent: parentOf(call)?.id ?? null };
    const fields = { name, kind, file, line, context, labels, by, index, startMs, ms, failed: !ok, ...link };
    return `${JSON.stringify(fields)}\n`;
  });
}
