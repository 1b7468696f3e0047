// The one place that knows how earlier releases wrote format 1. Each stored snapshot is read through `upgraded`.
import { bucketMiddle, sampleCount } from "./histogram.ts";
import type { Note, Row, Snapshot, TreeNode } from "./types.ts";

type BusyField = "busyMs" | "selfBusyMs" | "maxBlockMs";
export type StoredRow = Omit<Row, BusyField> & Partial<Pick<Row, BusyField>>;
export type StoredSnapshot = Omit<Snapshot, "functions"> & { functions: StoredRow[] };

/** 0.3.0 and earlier had this name for `returns-promise`. */
const UNTAGGED_PROMISE = "untagged-promise" as Note;

/** 0.1.0 did not follow pauses, so its busy figures are known only for a function that never pauses. */
function withBusyFigures(row: StoredRow): Row {
  const { selfMs, totalMs, maxMs, calls, histogram } = row;
  const ifKnown = (ms: number): number | null => (selfMs === null ? null : ms);
  // The time of a sampled row's timed calls is known from its buckets, and exactly for its longest call.
  const longestMs = maxMs - bucketMiddle(histogram.at(-1)?.[0] ?? 0);
  const timedMs = histogram.reduce((sum, [bucket, count]) => sum + count * bucketMiddle(bucket), longestMs);
  const sampling = sampleCount(histogram) < calls && { sampling: { timedMs, settledSelfMs: selfMs ?? 0 } };
  return { ...row, busyMs: ifKnown(totalMs), selfBusyMs: selfMs, maxBlockMs: ifKnown(maxMs), ...sampling };
}

function upgradedRow(stored: StoredRow): Row {
  const row = stored.busyMs === undefined ? withBusyFigures(stored) : (stored as Row);
  if (!row.notes?.includes(UNTAGGED_PROMISE)) return row;
  return {
    ...row,
    notes: [...new Set(row.notes.map((note) => (note === UNTAGGED_PROMISE ? "returns-promise" : note)))],
  };
}

/** 0.2.0 did not mark the callers of a sampled function. */
function withCallersMarked(tree: TreeNode[]): TreeNode[] {
  const callers = new Set(tree.map(({ sampled, parent }) => sampled && parent));
  return tree.map((node, index) => (callers.has(index) ? { ...node, sampledCallee: true } : node));
}

/** Gives what this release would have written, and leaves `stored` as it is. */
export function upgraded(stored: StoredSnapshot): Snapshot {
  if (stored?.format !== 1 || !Array.isArray(stored.functions)) {
    throw new TypeError(`ts-timed: expected a snapshot of format 1, but its format is ${String(stored?.format)}`);
  }
  const { functions, tree, run } = stored;
  const lacksMarks = tree && !run && !tree.some(({ sampledCallee }) => sampledCallee);
  return { ...stored, functions: functions.map(upgradedRow), ...(lacksMarks && { tree: withCallersMarked(tree) }) };
}
