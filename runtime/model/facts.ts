// What a thread has recorded about skipped calls, as plain objects. A row or a node is known by its block, or 0.

export interface Times {
  totalMs: number;
  busyMs: number;
  selfMs: number;
}

/**
 * The measured times of a row or a node. A skipped call adds only its timed callees' time to the total. The time of its
 * own code is in the self time of the nearest call round it that has read the clock.
 */
export interface Measured extends Times {
  /** Calls that have begun and not ended. Their time so far is in no figure. */
  openCalls: number;
  pauses: boolean;
  /** Only in a node. */
  parent?: number;
}

/** A sample is a timed call of a function that skips calls. One that follows no skipped call has this tiny weight. */
export const LEAST_WEIGHT: number = 2 ** -80;

/** A group is the skipped calls that have all of these in common. `recurses` and `trimsLongest` are 0 or 1. */
export interface GroupKey {
  row: number;
  node: number;
  /**
   * The holder is the caller whose self time holds the time of these calls. It may be a skipped call too, since its
   * estimate comes from samples whose self time holds their skipped callees. The samples of a recursive function skip
   * no callee, so a skipped call of such a function is never a holder: its callees get its own holder.
   */
  holderRow: number;
  holderNode: number;
  /** The function is recursive, so its outermost calls read the clock, and its total is measured. */
  recurses: number;
  /** The longest sample may hold a chance stall, so it is cut to the second longest before its weight is applied. */
  trimsLongest: number;
}

export interface Group extends GroupKey {
  skipped: number;
  /** The row that made all of these calls itself, or -1 if there is no such row. */
  callerRow: number;
  /** A sample's weight is the number of calls that were skipped before it. These three are sums over the samples. */
  weight: number;
  weightedMs: number;
  weightedMsWithCallees: number;
  longestMs: number;
  longestWeight: number;
  secondLongestMs: number;
}

export interface Facts {
  /** Each row stands after the row that first called it, and each node after its parent. */
  measured: Map<number, Measured>;
  groups: Group[];
  /** The time since the figures began. */
  runMs: number;
}

export interface Estimate extends Times {
  /** Some calls of this row or node were skipped, or its total holds skipped calls of other functions. */
  isSampled?: true;
  /** The estimate for a callee was taken off `selfMs`. */
  hasSampledCallee?: true;
  /** Only in a row: true once a sample has had skipped calls before it, and so was not a cold first call. */
  isWarm?: boolean;
  /** Only in a recursive function's row: the mean time of a call, which its total does not give. */
  meanMs?: number;
}
