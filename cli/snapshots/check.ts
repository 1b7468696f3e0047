// What a snapshot has to be before any figure is worked out from it.

import { BUCKETS, bucketOf, sampleCount } from "../../runtime/model/histogram.ts";
import { ancestorOf } from "../../runtime/model/tree.ts";
import type {
  Frame,
  Line,
  LinesOf,
  Place,
  Row,
  Run,
  Snapshot,
  TreeNode,
  Unfinished,
  Wait,
} from "../../runtime/model/types.ts";
import { MS_IN } from "../../runtime/text/format.ts";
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
const isLocation: Test = (value) => isText(Object(value).file) && isCount(Object(value).line);
const isSampling: Test = (value) => ["timedMs", "settledSelfMs"].every((key) => isTime(Object(value)[key]));
const isRecursions: Test = (value) =>
  Array.isArray(value) && value.every((each) => isCount(each?.up) && isCount(each.calls));

const TEXT: Rule = [isText, "a string"];
const COUNT: Rule = [isCount, "a whole number from 0 up"];
const TIME: Rule = [isTime, "a time in milliseconds from 0 up"];
const FLAG: Rule = [(value) => typeof value === "boolean", "true or false"];

function or(absent: null | undefined, [test, wanted]: Rule): Rule {
  return [(value) => value === absent || test(value), absent === null ? `${wanted}, or null` : wanted];
}

const PLACE = {
  name: TEXT,
  file: TEXT,
  line: COUNT,
  ordinal: or(undefined, COUNT),
  context: or(undefined, TEXT),
  source: or(undefined, [isLocation, "an object with a file and a line"]),
} satisfies Record<keyof Place, Rule>;

const UNFINISHED_FIELDS = Object.entries({ ...PLACE, calls: COUNT } satisfies Record<keyof Unfinished, Rule>);

const NODE_FIELDS = Object.entries({
  ...PLACE,
  parent: or(null, [isCount, "the index of an earlier node"]),
  calls: COUNT,
  errors: COUNT,
  totalMs: TIME,
  busyMs: or(null, TIME),
  selfBusyMs: or(null, TIME),
  sampled: or(undefined, FLAG),
  sampledCallee: or(undefined, FLAG),
  stoodDown: or(undefined, FLAG),
  unfollowed: or(undefined, FLAG),
  recursions: or(undefined, [isRecursions, "a list of objects with the whole numbers up and calls"]),
} satisfies Record<keyof TreeNode, Rule>);

const FRAME_FIELDS = Object.entries({
  ...PLACE,
  parent: or(null, [isCount, "the index of an earlier frame"]),
  package: or(null, [(value) => isText(value) && value !== "", "a package's name"]),
  selfMs: TIME,
} satisfies Record<keyof Frame, Rule>);

const RUN_FIELDS = Object.entries({
  wallMs: TIME,
  idleMs: TIME,
  cpuMs: or(undefined, TIME),
} satisfies Record<keyof Run, Rule>);

const WAIT = { text: TEXT, pauses: COUNT, pausedMs: TIME } satisfies Record<keyof Wait, Rule>;

const LINE_FIELDS = Object.entries({
  line: COUNT,
  ...WAIT,
  hits: or(undefined, COUNT),
  runMs: or(undefined, TIME),
  turns: or(undefined, COUNT),
  waits: or(undefined, [
    (value) =>
      Array.isArray(value) && value.every((each) => isObject(each) && !fieldProblem(each, Object.entries(WAIT))),
    "a list of objects with text, pauses and pausedMs",
  ]),
} satisfies Record<keyof Line, Rule>);

const LINES_OF_FIELDS = Object.entries({
  calls: COUNT,
  ms: TIME,
  readMs: or(undefined, TIME),
  fingerprint: or(undefined, TEXT),
} satisfies Record<keyof LinesOf, Rule>);

const ROW_FIELDS = Object.entries({
  ...PLACE,
  labels: [(value) => isObject(value) && Object.values(value as object).every(isText), "an object of strings"],
  by: or(null, [(value) => isText(value) || typeof value === "boolean" || Number.isFinite(value), "a plain value"]),
  unit: or(undefined, [(value) => typeof value === "string" && Object.hasOwn(MS_IN, value), "ns, us, ms or s"]),
  calls: COUNT,
  errors: COUNT,
  slow: COUNT,
  totalMs: TIME,
  selfMs: or(null, TIME),
  busyMs: or(undefined, or(null, TIME)),
  selfBusyMs: or(undefined, or(null, TIME)),
  maxBlockMs: or(undefined, or(null, TIME)),
  meanMs: TIME,
  minMs: TIME,
  maxMs: TIME,
  p50Ms: TIME,
  p90Ms: TIME,
  p99Ms: TIME,
  histogram: [Array.isArray, "a list of [bucket, count] pairs"],
  notes: or(undefined, [(value) => Array.isArray(value) && value.every(isNote), "a list of words"]),
  sampling: or(undefined, [isSampling, "an object with the times timedMs and settledSelfMs"]),
  lines: or(undefined, [(value) => Array.isArray(value) && value.every(isObject), "a list of objects"]),
  linesOf: or(undefined, [isObject, "an object"]),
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

function fieldProblem(item: object, fields: [string, Rule][]): string | undefined {
  for (const [field, [test, wanted]] of fields) {
    const found = item[field as keyof object];
    if (!test(found)) return `${field} must be ${wanted}, but is ${describe(found)}`;
  }
  return undefined;
}

function errorsProblem({ errors, calls }: Row | TreeNode): string | undefined {
  return errors > calls ? `errors is ${errors}, but calls is ${calls}` : undefined;
}

function linesProblem({ lines = [], linesOf }: Row): string | undefined {
  for (const [index, entry] of lines.entries()) {
    const problem = fieldProblem(entry, LINE_FIELDS);
    if (problem) return `lines[${index}]: ${problem}`;
    const last = lines[index - 1]?.line;
    if (entry.line <= last) return `lines[${index}] is out of order: line ${entry.line} follows line ${last}`;
  }
  const problem = linesOf && fieldProblem(linesOf, LINES_OF_FIELDS);
  return problem && `linesOf: ${problem}`;
}

function rowProblem(row: Row): string | undefined {
  return (
    fieldProblem(row, ROW_FIELDS) ??
    errorsProblem(row) ??
    linesProblem(row) ??
    (row.minMs > row.maxMs ? "minMs is above maxMs" : histogramProblem(row))
  );
}

/** With every parent before its children, there can be no cycle. */
function orderProblem({ parent }: TreeNode | Frame, index: number, noun: string): string | undefined {
  if (parent === null || parent < index) return undefined;
  return `parent must be the index of an earlier ${noun}, but is ${parent}`;
}

function recursionsProblem(tree: TreeNode[], index: number): string | undefined {
  const stray = tree[index].recursions?.find(({ up }) => ancestorOf(tree, index, up) === null);
  return stray && `a recursion leads ${stray.up} levels up, which is above the top of the tree`;
}

function nodeProblem(node: TreeNode, index: number, tree: TreeNode[]): string | undefined {
  return (
    fieldProblem(node, NODE_FIELDS) ??
    orderProblem(node, index, "node") ??
    errorsProblem(node) ??
    recursionsProblem(tree, index)
  );
}

function frameProblem(frame: Frame, index: number): string | undefined {
  return fieldProblem(frame, FRAME_FIELDS) ?? orderProblem(frame, index, "frame");
}

function checkRun(given: unknown): Run {
  if (!isObject(given)) throw new Failure(`run must be an object, but is ${describe(given)}`);
  const run = given as Run;
  const problem = fieldProblem(run, RUN_FIELDS);
  if (problem) throw new Failure(`run: ${problem}`);
  if (run.idleMs > run.wallMs) throw new Failure(`run: idleMs is ${run.idleMs}, but wallMs is ${run.wallMs}`);
  return run;
}

function checkList<Item extends Place>(
  title: string,
  list: unknown,
  problemOf: (item: Item, index: number, list: Item[]) => string | undefined,
): Item[] {
  if (!Array.isArray(list)) throw new Failure(`${title} must be a list, but is ${describe(list)}`);
  for (const [index, item] of list.entries()) {
    const problem = isObject(item) ? problemOf(item, index, list) : `must be an object, but is ${describe(item)}`;
    if (!problem) continue;
    throw new Failure(`${title}[${index}]${isText(item?.name) ? ` (${quote(item.name)})` : ""}: ${problem}`);
  }
  return list;
}

/** In the lists' items, fields that this release does not know are kept. */
export function checkSnapshot({ functions, unfinished, tree, run, profile }: Record<string, unknown>): Snapshot {
  const unfinishedProblem = (item: Unfinished): string | undefined => fieldProblem(item, UNFINISHED_FIELDS);
  return {
    format: 1,
    functions: checkList("functions", functions, rowProblem),
    ...(unfinished !== undefined && { unfinished: checkList("unfinished", unfinished, unfinishedProblem) }),
    ...(tree !== undefined && { tree: checkList("tree", tree, nodeProblem) }),
    ...(run !== undefined && { run: checkRun(run) }),
    ...(profile !== undefined && { profile: checkList("profile", profile, frameProblem) }),
  };
}
