// The outputs that write a record for every call. What `capture` passes to sinks is never written here.
import { builtin, node } from "../node.ts";
import type { Ending, Output } from "../registry.ts";
import type { EndedCall } from "../types.ts";
import { StreamFile } from "./stream-file.ts";

function streamOutput(file: StreamFile, toRecord: (call: EndedCall, ending: Ending) => string): Output {
  return {
    observer: {
      wants: () => true,
      end(call, ending) {
        file.attempt(() => file.file && file.append(toRecord(call, ending)));
      },
    },
    write: (occasion) => (occasion === "exit" ? file.finish() : file.flush()),
    close: () => file.close(),
  };
}

export function ndjsonOutput(path: string): Output {
  return streamOutput(
    new StreamFile(path, "", ""),
    ({ name, file, line, labels, by, index, startMs, ms, failed }) =>
      `${JSON.stringify({ name, file, line, labels, by, index, startMs, ms, failed })}\n`,
  );
}

const TRACKS_PER_THREAD = 1_000_000;

/** Events on one track must nest. This puts overlapping calls, given in order of their ends, on tracks of their own. */
function createLanes(): (startMs: number, endMs: number) => number {
  const freeFrom = new Map<number, number>(); // In order of insertion, so the lane that has been free longest is first.
  return (startMs, endMs) => {
    const [oldest] = freeFrom;
    const lane = oldest && oldest[1] <= startMs ? oldest[0] : freeFrom.size + 1;
    freeFrom.delete(lane);
    freeFrom.set(lane, endMs);
    return lane;
  };
}

export function traceOutput(path: string): Output {
  const firstTrack = builtin("worker_threads").threadId * TRACKS_PER_THREAD + 1;
  const laneFor = createLanes();
  let separator = "\n";
  return streamOutput(new StreamFile(path, "[", "\n]\n"), (call, { endMs, overlaps }) => {
    const { name, file, line, labels, by, index, startMs, failed } = call;
    const event = {
      name,
      cat: "timed",
      ph: "X",
      ts: startMs * 1000,
      dur: (endMs - startMs) * 1000,
      pid: node?.pid,
      tid: firstTrack + (overlaps ? laneFor(startMs, endMs) : 0),
      args: { file, line, labels, by, index, failed },
    };
    const record = separator + JSON.stringify(event);
    separator = ",\n";
    return record;
  });
}
