// Every call as a Chrome trace event.
import { builtin, node } from "../../platform/node.ts";
import { precompiled } from "../../platform/regexp.ts";
import { StreamFile, startStream } from "./stream-file.ts";
import { Tracks } from "./tracks.ts";

const TRACKS_PER_THREAD = 1_000_000;

/** DevTools takes an event with one of Chrome's own names, such as `Paint`, for Chrome's, and fails on its fields. */
const LIKE_CHROMES =
  /^([A-Z][^.]*$|[vV]8|(Blink|Cpp)GC\.)|::|^(first\w*Paint|navigationStart|dom[A-Z]\w*|loadEvent\w*|(process|thread)_\w+)$/;

export function startTrace(path: string): () => void {
  const firstTrack = builtin("worker_threads").threadId * TRACKS_PER_THREAD + 1;
  const tracks = new Tracks();
  const likeChromes = precompiled(LIKE_CHROMES);
  return startStream(
    new StreamFile(path, { beginning: "[", separator: ",", ending: "\n]\n" }),
    (call, { endMs, ok, overlaps }) => {
      const { name, kind, context, file, line, labels, by } = call.row.identity;
      const title = context && name === "(anonymous)" ? context : name;
      const event = {
        name: !kind && likeChromes.test(title) ? `${title}()` : title,
        cat: "timed",
        ph: "X",
        ts: call.startMs * 1000,
        dur: (endMs - call.startMs) * 1000,
        pid: node?.pid,
        tid: firstTrack + tracks.end(call, endMs, overlaps),
        args: { kind, file, line, labels, by, index: call.index, failed: !ok },
      };
      return `\n${JSON.stringify(event)}`;
    },
    (call) => tracks.start(call),
  );
}
