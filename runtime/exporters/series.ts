// What the exporters share: one series for each set of labels, with the same coarse buckets everywhere.
import { samplingOf, selfOf } from "../model/figures.ts";
import { groupsOf } from "../model/group.ts";
import { bucketOf, sampleCount } from "../model/histogram.ts";
import { combineRows } from "../model/merge.ts";
import type { Row } from "../model/types.ts";

/**
 * The buckets' bounds: powers of two, from 244 ns to 8.7 minutes. Each is a bound in a row's histogram too.
 * A call that lands exactly on a bound is counted above it.
 */
const BOUNDS_MS = Array.from({ length: 32 }, (_, index) => 2 ** (index - 12));
const BOUND_BUCKETS = BOUNDS_MS.map(bucketOf);
export const BOUNDS_SECONDS: number[] = BOUNDS_MS.map((ms) => ms / 1000);

export const DESCRIPTIONS = {
  duration: "How long timed calls took. Of a sampled function, only the calls that were timed.",
  calls: "Finished calls of timed functions, whether or not they were sampled.",
  errors: "Calls of timed functions that threw or rejected.",
  self_busy: "Time in which timed functions' own code ran, without waits and timed callees.",
  unfollowed: "1 for a function that has returned a promise or a thenable, and was timed only to the return.",
} as const;

export type Labels = Record<string, string | number>;

/** How one monitoring system spells labels. */
export interface Naming {
  own: Record<"name" | "file" | "line" | "ordinal" | "by", string>;
  /** Only an io row has this label, and such a row has none of the user's. So a user's label may have this name too. */
  kind: string;
  /** A legal name for a user's label. Another label may have that name already. */
  legalName(key: string): string;
}

export interface Series {
  labels: Labels;
  row: Row;
  /** Timed calls in each bucket. The last is for calls beyond every bound. */
  counts: number[];
  count: number;
  sumSeconds: number;
  /** `null` where a pause could not be followed. */
  selfBusySeconds: number | null;
}

/** The text is made well formed, since UTF-8 carries two different halves of a surrogate pair as the same character. */
function labelsOf(row: Row, { own, kind, legalName }: Naming): Labels {
  const labels = new Map<string, string | number>([
    [own.name, row.name.toWellFormed()],
    [own.file, row.file.toWellFormed()],
    [own.line, row.line],
  ]);
  if (row.kind) labels.set(kind, row.kind);
  if (row.ordinal) labels.set(own.ordinal, row.ordinal);
  // An empty label is the same as none.
  if (row.by !== null && row.by !== "") labels.set(own.by, String(row.by).toWellFormed());
  for (const key of Object.keys(row.labels).sort()) {
    let name = legalName(key);
    while (labels.has(name) || Object.values(own).includes(name)) name = `label_${name}`;
    if (row.labels[key] !== "") labels.set(name, row.labels[key].toWellFormed());
  }
  return Object.fromEntries(labels);
}

function coarseCounts({ histogram }: Row): number[] {
  const counts = new Array<number>(BOUND_BUCKETS.length + 1).fill(0);
  let index = 0;
  for (const [bucket, count] of histogram) {
    while (bucket >= BOUND_BUCKETS[index]) index++;
    counts[index] += count;
  }
  return counts;
}

/** A sum that fell between two readings, even by a rounding error, would be taken for a reset. */
function toSeconds(ms: number): number {
  return Number((ms / 1000).toPrecision(12));
}

/** Rows that labels cannot tell apart, such as those for `by` values 1 and "1", are added up. */
export function seriesOf(rows: Row[], naming: Naming): Series[] {
  const keyOf = (row: Row): string => JSON.stringify(Object.entries(labelsOf(row, naming)).sort());
  return groupsOf(rows, keyOf).map((group) => {
    const row = group.length === 1 ? group[0] : combineRows(group);
    const { timedMs, settledSelfMs } = samplingOf(row);
    const durations = { counts: coarseCounts(row), count: sampleCount(row.histogram), sumSeconds: toSeconds(timedMs) };
    const selfBusySeconds = selfOf(row) === null ? null : toSeconds(settledSelfMs);
    return { labels: labelsOf(row, naming), row, ...durations, selfBusySeconds };
  });
}
