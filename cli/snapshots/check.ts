// What a row has to be before any figure is worked out from it.
import { MS_IN } from "../../runtime/format.ts";
import { BUCKETS, bucketOf, sampleCount } from "../../runtime/histogram.ts";
import type { Row } from "../../runtime/types.ts";
import { quote } from "../../transformer/core/suggest.ts";
import { Failure } from "../failure.ts";

type Test = (value: unknown) => boolean;
type Rule = [test: Test, wanted: string];

const isText: Test = (value) => typeof value === "string";
const isCount: Test = (value) => Number.isSafeInteger(value) && Number(value) >= 0;
/** The upper limit keeps sums finite. */
const isTime: Test = (value) => typeof value === "number" && value >= 0 && value < 1e18;
const isObject: Test = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
/** Later releases may add notes, so any word will do. */
const isNote: Test = (value) => typeof value === "string" && /^[a-z][a-z\d-]*$/.test(value);

const TEXT: Rule = [isText, "a string"];
const COUNT: Rule = [isCount, "a whole number from 0 up"];
const TIME: Rule = [isTime, "a time in milliseconds from 0 up"];

function or(absent: null | undefined, [test, wanted]: Rule): Rule {
  return [(value) => value === absent || test(value), absent === null ? `${wanted}, or null` : wanted];
}

const FIELDS = Object.entries({
  name: TEXT,
  file: TEXT,
  line: COUNT,
  ordinal: or(undefined, COUNT),
  labels: [(value) => isObject(value) && Object.values(value as object).every(isText), "an object of strings"],
  by: or(null, [(value) => isText(value) || typeof value === "boolean" || Number.isFinite(value), "a plain value"]),
  unit: or(undefined, [(value) => typeof value === "string" && Object.hasOwn(MS_IN, value), "ns, us, ms or s"]),
  calls: COUNT,
  errors: COUNT,
  slow: COUNT,
  totalMs: TIME,
  selfMs: or(null, TIME),
  meanMs: TIME,
  minMs: TIME,
  maxMs: TIME,
  p50Ms: TIME,
  p90Ms: TIME,
  p99Ms: TIME,
  histogram: [Array.isArray, "a list of [bucket, count] pairs"],
  notes: or(undefined, [(value) => Array.isArray(value) && value.every(isNote), "a list of words"]),
} satisfies Record<keyof Row, Rule>);

function describe(value: unknown): string {
  if (value === undefined) return "missing";
  const text = typeof value === "number" ? String(value) : JSON.stringify(value);
  return text.length > 60 ? `${text.slice(0, 60)}...` : text;
}

function histogramProblem({ histogram, calls, minMs, maxMs }: Row): string | undefined {
  let last = -1;
  for (const [index, pair] of histogram.entries()) {
    if (!Array.isArray(pair) || pair.length !== 2 || !pair.every(isCount) || pair[0] >= BUCKETS || pair[1] === 0) {
      return `histogram[${index}] must be a bucket from 0 to ${BUCKETS - 1} and a count from 1 up`;
    }
    if (pair[0] <= last) return `histogram[${index}] is out of order: bucket ${pair[0]} follows bucket ${last}`;
    last = pair[0];
  }
  const samples = sampleCount(histogram);
  if (samples > calls) return `the histogram holds ${samples} calls, but calls is ${calls}`;
  // One bucket of slack, for a tool that has rounded the times.
  if (samples > 0 && (histogram[0][0] < bucketOf(minMs) - 1 || last > bucketOf(maxMs) + 1)) {
    return "the histogram holds times that are not between minMs and maxMs";
  }
  return undefined;
}

function rowProblem(value: unknown): string | undefined {
  if (!isObject(value)) return "a row must be an object";
  const row = value as Row;
  for (const [field, [test, wanted]] of FIELDS) {
    const found = row[field as keyof Row];
    if (!test(found)) return `${field} must be ${wanted}, but is ${describe(found)}`;
  }
  if (row.errors > row.calls) return `errors is ${row.errors}, but calls is ${row.calls}`;
  if (row.minMs > row.maxMs) return "minMs is above maxMs";
  return histogramProblem(row);
}

/** Fields that this release does not know are kept. */
export function checkRow(value: unknown, index: number): Row {
  const problem = rowProblem(value);
  if (!problem) return value as Row;
  const name = (value as Row | null)?.name;
  throw new Failure(`functions[${index}]${typeof name === "string" ? ` (${quote(name)})` : ""}: ${problem}`);
}
