// The one place that knows how earlier releases wrote format 1.
import { bucketMiddle, sampleCount } from "../../runtime/model/histogram.ts";
import type { Note, Row, Snapshot } from "../../runtime/model/types.ts";

const RENAMED_NOTES = new Map<string, Note>([["untagged-promise", "returns-promise"]]);

/** 0.1.0 did not follow pauses, so busy figures are known only for a function that never pauses. */
function addBusyFigures(row: Row): void {
  const { selfMs, totalMs, maxMs, calls, histogram } = row;
  row.busyMs = selfMs === null ? null : totalMs;
  row.selfBusyMs ??= selfMs;
  row.maxBlockMs ??= selfMs === null ? null : maxMs;
  if (sampleCount(histogram) === calls) return;
  // The time of a sampled row's timed calls is known from its buckets, and exactly for its longest call.
  const longestMs = maxMs - bucketMiddle(histogram.at(-1)?.[0] ?? 0);
  const timedMs = histogram.reduce((sum, [bucket, count]) => sum + count * bucketMiddle(bucket), longestMs);
  row.sampling ??= { timedMs, settledSelfMs: selfMs ?? 0 };
}

/** Changes a stored snapshot, in place, into what this release would have written. */
export function upgrade({ functions, tree = [], run }: Snapshot): void {
  for (const row of functions) {
    if (row.busyMs === undefined) addBusyFigures(row);
    if (row.notes) row.notes = [...new Set(row.notes.map((note) => RENAMED_NOTES.get(note) ?? note))];
  }
  // 0.2.0, which wrote no `run`, did not mark the callers of a sampled function.
  if (!run) for (const { sampled, parent } of tree) if (sampled && parent !== null) tree[parent].sampledCallee = true;
}
