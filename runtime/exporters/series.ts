// What the exporters share: one series for each set of labels, with the same coarse buckets everywhere.
import { bucketMiddle, bucketOf, sampleCount } from "../histogram.ts";
import { combineRows, groupRows } from "../merge.ts";
import type { Row } from "../types.ts";

/** Powers of two, from 244 ns to 8.7 minutes. Each is an edge of the runtime's own buckets, so no count is a guess. */
const BOUNDS_MS = Array.from({ length: 32 }, (_, index) => 2 ** (index - 12));
const BOUND_BUCKETS = BOUNDS_MS.map(bucketOf);
export const BOUNDS_SECONDS: number[] = BOUNDS_MS.map((ms) => ms / 1000);

export const DESCRIPTIONS = {
  duration: "How long timed calls took. Of a sampled function, only the calls that were timed.",
  calls: "Finished calls of timed functions, whether or not they were sampled.",
  errors: "Calls of timed functions that threw or rejected.",
} as const;

export type Labels = Record<string, string | number>;

/** How one monitoring system spells labels. */
export interface Naming {
  own: Record<"name" | "file" | "line" | "ordinal" | "by", string>;
  /** A legal name for a user's label. It may still be taken. */
  legalName(key: string): string;
}

export interface Series {
  labels: Labels;
  row: Row;
  /** Timed calls in each bucket. The last is for calls beyond every bound. */
  counts: number[];
  count: number;
  sumSeconds: number;
}

/** As UTF-8 will carry it: two different halves of a surrogate pair arrive as the same character. */
function wellFormed(text: string): string {
  return text.replace(/\p{Cs}/gu, "\ufffd");
}

function labelsOf(row: Row, { own, legalName }: Naming): Labels {
  const labels = new Map<string, string | number>([
    [own.name, wellFormed(row.name)],
    [own.file, wellFormed(row.file)],
    [own.line, row.line],
  ]);
  if (row.ordinal) labels.set(own.ordinal, row.ordinal);
  // An empty label is the same as none.
  if (row.by !== null && row.by !== "") labels.set(own.by, wellFormed(String(row.by)));
  for (const key of Object.keys(row.labels).sort()) {
    let name = legalName(key);
    while (labels.has(name) || Object.values(own).includes(name)) name = `label_${name}`;
    if (row.labels[key] !== "") labels.set(name, wellFormed(row.labels[key]));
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

/**
 * The time of the timed calls. It must never fall between two readings, which would be taken for a reset. A sampled
 * row's mean is an estimate that can fall, so its sum comes from the buckets, with the longest call at its exact time.
 */
function sumMs({ calls, meanMs, maxMs, histogram }: Row, count: number): number {
  if (count === calls || count === 0) return meanMs * count;
  const longest = maxMs - bucketMiddle(histogram[histogram.length - 1][0]);
  return histogram.reduce((sum, [bucket, each]) => sum + each * bucketMiddle(bucket), longest);
}

/** Rows that labels cannot tell apart, such as those for `by` values 1 and "1", are added up. */
export function seriesOf(rows: Row[], naming: Naming): Series[] {
  const keyOf = (row: Row): string => JSON.stringify(Object.entries(labelsOf(row, naming)).sort());
  return groupRows(rows, keyOf).map((group) => {
    const row = group.length === 1 ? group[0] : combineRows(group);
    const count = sampleCount(row.histogram);
    const sumSeconds = Number((sumMs(row, count) / 1000).toPrecision(12)); // Nor may it fall by a rounding error.
    return { labels: labelsOf(row, naming), row, counts: coarseCounts(row), count, sumSeconds };
  });
}
