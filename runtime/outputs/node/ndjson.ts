import type { Output } from "../output.ts";
import { StreamFile, streamOutput } from "./stream-file.ts";

export function ndjsonOutput(path: string): Output {
  return streamOutput(new StreamFile(path), ({ tally, index, startMs }, { ms, ok }) => {
    const { name, file, line, labels, by } = tally.identity;
    return `${JSON.stringify({ name, file, line, labels, by, index, startMs, ms, failed: !ok })}\n`;
  });
}
