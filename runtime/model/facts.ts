// What a thread has recorded about skipped calls, as plain objects. A row or a node is known by a number, and 0 is none.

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

/** The weight of a sample that no skipped call came before. Such a sample counts only where there is no other kind. */
export const LEAST_WEIGHT: number = 2 ** -80;

/** What the calls of one group have in common. The last two are 0 or 1. */
export interface GroupKey {
  row: number;
  node: number;
  /**
   * The holder is the caller whose self time holds the time of these calls. The holder may be skipped too, since the
   * self time of its samples holds their skipped callees. A recursive function's samples skip no callee, so a skipped
   * call of one is never a holder: it passes its own holder on.
   */
  holderRow: number;
  holderNode: number;
  /** The function is recursive, so its outermost calls read the clock, and its total is measured. */
  recurses: number;
  /** The single longest sample may be a stray, and is not to be multiplied by its weight. */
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
  /** Some of its own calls were skipped, or its total holds skipped calls of other functions. */
  isSampled?: true;
  /** The estimate for a callee was taken off its self time. */
  hasSampledCallee?: true;
  /** Only in a row: true once a sample has had skipped calls before it, and so was not a cold first call. */
  isSettled?: boolean;
  /** Only in a recursive function's row: the mean time of a call, which its total does not give. */
  meanMs?: number;
}
