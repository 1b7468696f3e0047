import type { Row, Unfinished } from "../../runtime/model/types.ts";

/** Stands for a function none of whose calls has ended. */
export function emptyRow(place: Unfinished): Row {
  const times = { totalMs: 0, meanMs: 0, minMs: 0, maxMs: 0, p50Ms: 0, p90Ms: 0, p99Ms: 0 };
  const unknown = { selfMs: null, busyMs: null, selfBusyMs: null, maxBlockMs: null };
  return { ...place, labels: {}, by: null, calls: 0, errors: 0, slow: 0, ...times, ...unknown, histogram: [] };
}
