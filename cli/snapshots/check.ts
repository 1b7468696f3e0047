// Refuses a snapshot that has the wrong shape, or whose figures contradict each other.
import * as v from "valibot";
import { BUCKETS, bucketOf, sampleCount } from "../../runtime/model/histogram.ts";
import { ancestorOf } from "../../runtime/model/recursions.ts";
import type { Frame, Row, Snapshot, TreeNode } from "../../runtime/model/types.ts";
import { quote } from "../../transformer/core/suggest.ts";
import { Failure } from "../failure.ts";
import { SNAPSHOT } from "./schema.ts";

/** An item's index, and its name if it has one: `[3] ("load")`. */
function itemLabel(index: number, item: unknown): string {
  const { name } = Object(item);
  return typeof name === "string" ? `[${index}] (${quote(name)})` : `[${index}]`;
}

function shapeProblem({ path, message, input, received }: v.BaseIssue<unknown>): string {
  const steps = path?.map(({ key, value }) => (typeof key === "number" ? itemLabel(key, value) : `: ${key}`));
  const place = steps?.join("").slice(2);
  if (input === undefined) return `${place} is missing`;
  return `${place} must be ${message}, but is ${typeof input === "string" ? quote(input) : received}`;
}

function histogramProblem({ histogram, calls, minMs, maxMs }: Row): string | undefined {
  let last = -1;
  for (const [index, pair] of histogram.entries()) {
    const isPair = Array.isArray(pair) && pair.length === 2 && pair.every(Number.isSafeInteger);
    if (!isPair || pair[0] < 0 || pair[0] >= BUCKETS || pair[1] < 1) {
      return `histogram[${index}] must be a bucket from 0 to ${BUCKETS - 1} and a count from 1 up`;
    }
    if (pair[0] <= last) return `histogram[${index}] is out of order: bucket ${pair[0]} follows bucket ${last}`;
    last = pair[0];
  }
  const samples = sampleCount(histogram);
  if (samples > calls) return `the histogram holds ${samples} calls, but calls is ${calls}`;
  // One bucket of slack, for a tool that has rounded the times.
  const strays = samples > 0 && (histogram[0][0] < bucketOf(minMs) - 1 || last > bucketOf(maxMs) + 1);
  return strays ? "the histogram holds times that are not between minMs and maxMs" : undefined;
}

function errorsProblem({ errors, calls }: Row | TreeNode): string | undefined {
  return calls !== null && Number(errors) > calls ? `errors is ${errors}, but calls is ${calls}` : undefined;
}

function rowProblem(row: Row): string | undefined {
  const { lines = [], minMs, maxMs } = row;
  const at = lines.findIndex(({ line }, index) => line <= lines[index - 1]?.line);
  if (at >= 0) return `lines[${at}] is out of order: line ${lines[at].line} follows line ${lines[at - 1].line}`;
  return minMs > maxMs ? "minMs is above maxMs" : (errorsProblem(row) ?? histogramProblem(row));
}

/** With every parent before its children, there can be no cycle. */
function parentProblem({ parent }: TreeNode | Frame, index: number, noun: string): string | undefined {
  if (parent === null || parent < index) return undefined;
  return `parent must be the index of an earlier ${noun}, but is ${parent}`;
}

function nodeProblem(node: TreeNode, index: number, tree: TreeNode[]): string | undefined {
  const problem = parentProblem(node, index, "node") ?? errorsProblem(node);
  if (problem) return problem;
  const stray = node.recursions?.find(({ up }) => ancestorOf(tree, index, up) === null);
  return stray && `a recursion leads ${stray.up} levels up, which is above the top of the tree`;
}

function checkEach<T>(title: string, items: T[], problemOf: (item: T, at: number) => string | undefined): void {
  for (const [index, item] of items.entries()) {
    const problem = problemOf(item, index);
    if (problem) throw new Failure(`${title}${itemLabel(index, item)}: ${problem}`);
  }
}

/** Checks `given` in place, so fields that this release does not know are kept. */
export function checkSnapshot(given: unknown): asserts given is Snapshot {
  const { issues } = v.safeParse(SNAPSHOT, given, { abortEarly: true });
  if (issues) throw new Failure(shapeProblem(issues[0]));
  const { functions, tree = [], run, profile = [] } = given as Snapshot;
  checkEach("functions", functions, rowProblem);
  checkEach("tree", tree, (node, at) => nodeProblem(node, at, tree));
  checkEach("profile", profile, (frame, at) => parentProblem(frame, at, "frame"));
  if (run && run.idleMs > run.wallMs) throw new Failure(`run: idleMs is ${run.idleMs}, but wallMs is ${run.wallMs}`);
}
