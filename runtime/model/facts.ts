// What a thread has recorded, as plain objects. Rows, nodes and groups are known by numbers, and 0 is none.

export interface Times {
  totalMs: number;
  busyMs: number;
  selfMs: number;
}

/**
 * Of a row or a node. A skipped call has no time of its own here. It adds its clocked callees' time to the total, and
 * the rest is in the self time of the nearest clocked call round it.
 */
export interface Measured extends Times {
  /** Calls that have begun and not ended. Their time so far is in no figure. */
  openCalls: number;
  pauses: boolean;
  /** Only in a node. */
  parent?: number;
}

/** A plain function's calls, or the stretches of one that pauses. A sample is a stretch's self time. */
export const STRETCHES = 1;
/** The calls of a function that pauses. A sample is a call's wait. */
export const WAITS = 2;
/** Skipped stretches that count in a paused caller's busy time. `row` is their group, and the holder is that caller. */
export const CREDIT = 3;

/** Of a sample that no skipped call came before. It counts only where there is no other kind. */
export const LEAST_WEIGHT: number = 2 ** -80;

/** Like calls of one sampled row. The fields up to `trimsLongest` tell one group from another, and flags are 0 or 1. */
export interface Group {
  at: number;
  kind: number;
  row: number;
  node: number;
  /**
   * The call whose self time holds the skipped ones. It may be skipped too, since a sample's self time holds its skipped
   * callees. It is never a skipped call of a synchronous recursion, whose samples hold their own code alone.
   */
  holderRow: number;
  holderNode: number;
  /** The calls are inside another call of their function, whose total counts them. */
  isInner: number;
  /** One stray long sample is not to be multiplied up. */
  trimsLongest: number;
  skipped: number;
  /** The row that made all of these calls itself, or -1. */
  callerRow: number;
  /** A sample's weight is the number of calls that were skipped before it. These are sums over the samples. */
  weight: number;
  weightedMs: number;
  weightedMsWithCallees: number;
  longestMs: number;
  longestWeight: number;
  secondLongestMs: number;
}

export interface Facts {
  /** Each row after the row that first called it, and each node after its parent. */
  measured: Map<number, Measured>;
  groups: Group[];
  /** Since the figures began. */
  runMs: number;
}

export interface Estimate extends Times {
  /** Some of its own calls were skipped, or its total holds skipped calls of others. */
  isSampled?: true;
  /** An estimate was taken off its self time, or added to its busy time. */
  hasSampledCallee?: true;
  /** Only in a row: some sample of it has skipped calls before it, and so is not a cold first call. */
  isSettled?: boolean;
  /** Only in a row with a synchronous recursion, whose total does not give this: the mean time of a call. */
  meanMs?: number;
}
