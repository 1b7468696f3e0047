// What holds for the figures of any program, on generated ones. Their times are powers of two, so sums are exact.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { isSampled, samplingOf, sumOf } from "../../runtime/model/figures.ts";
import { sampleCount } from "../../runtime/model/histogram.ts";
import { timeOf } from "../../runtime/model/lines.ts";
import { run } from "../support/programs.ts";
import { DRIVER, program, sourceOf } from "./programs.ts";

const programs = fc.sample(program, { seed: Number(process.env.SEED ?? 1), numRuns: 300 });
const sources = programs.map(sourceOf);
const play = (setting) => run([DRIVER, ...sources].join("\n"), setting).shown;
const untimed = play({ timed: "quiet", options: { enabled: false } });

const atMost = (a: number, b: number) => a <= b + 1e-6;
const isEstimate = (row) => isSampled(row) || row.notes?.includes("sampled-callee");

/** Gives what is wrong with the figures of one program. */
function* faultsOf({ facts, snapshot: { functions, tree = [], unfinished } }, declared) {
  const rowsOf = (name: string) => functions.filter((row) => row.name === name);
  const declarationOf = ({ name }) => declared[name.split("f")[1]];
  if (unfinished.length > 0) yield "a call is unfinished";
  for (const list of [functions, tree]) {
    if (
      !atMost(
        sumOf(list, (each) => each.selfBusyMs),
        facts.runMs,
      )
    )
      yield "self times exceed the run";
    for (const { name, selfBusyMs, busyMs, totalMs } of list) {
      if (!(selfBusyMs >= 0 && selfBusyMs <= busyMs && busyMs <= totalMs)) yield `${name}: self, busy, total`;
    }
  }
  for (const row of functions) {
    const { kind, options, hasLines } = declarationOf(row);
    const linesMs = sumOf(row.lines ?? [], timeOf);
    const { timedMs } = samplingOf(row);
    if (!atMost(linesMs, timedMs)) yield `${row.name}: lines exceed the timed calls`;
    // Under `every=auto`, the outermost call of a recursion is in the histogram even if it is no sample.
    const isWhole = hasLines && (options !== "every=auto" || row.linesOf.calls === sampleCount(row.histogram));
    if (isWhole && !atMost(timedMs, linesMs)) yield `${row.name}: lines fall short of the timed calls`;
    const pausedMs = sumOf(row.lines ?? [], (line) => line.pausedMs);
    if (!isEstimate(row) && !atMost(row.totalMs - row.busyMs, pausedMs)) yield `${row.name}: a wait is on no line`;
    if (!(row.minMs <= row.meanMs && row.meanMs <= row.maxMs)) yield `${row.name}: min, mean, max`;
    if (isSampled(row) && (options === "" || (options === "every=auto" && !/plain|promising/.test(kind))))
      yield `${row.name}: sampled`;
  }
  for (const [name, { calls, workMs, callers }] of Object.entries(facts.functions)) {
    const rows = rowsOf(name);
    const nodes = tree.filter((node) => node.name === name);
    const totalOf = (of: string) => sumOf(rowsOf(of), (row) => row.totalMs);
    for (const list of tree.length > 0 ? [rows, nodes] : [rows]) {
      const isExact = !list.some((each) => (each.histogram ? isEstimate(each) : each.sampled || each.sampledCallee));
      if (sumOf(list, (each) => each.calls) !== calls) yield `${name}: calls`;
      if (isExact && sumOf(list, (each) => each.selfBusyMs) !== workMs)
        yield `${name}: self time is wrong, and unmarked`;
    }
    const [caller, other] = Object.keys(callers).filter((each) => each !== name);
    if (declarationOf({ name }).kind !== "plain" || other || !facts.functions[caller]) continue;
    if (!rows.every((row) => atMost(row.totalMs, totalOf(caller)))) yield `${name}: more than its only caller`;
  }
  // A later call of a function also folds into its node, by way of a callee that has outlived it and its caller.
  const leadsToPause = new Set();
  for (const node of tree.toReversed()) {
    const isPlain = declarationOf(node).kind === "plain" && !leadsToPause.has(node);
    if (!isPlain) leadsToPause.add(tree[node.parent]);
    else if (node.parent !== null && !atMost(node.totalMs, tree[node.parent].totalMs))
      yield `${node.name}: over its parent`;
  }
}

describe.each(["quiet", "quiet,tree", "quiet,tree,ndjson:/dev/null"])("TIMED=%s", (timed) => {
  const outcomes = play({ timed });

  test("each program ends, and does what it does untimed", () => {
    expect(untimed).toHaveLength(programs.length);
    for (const [index, { facts }] of untimed.entries()) expect(outcomes[index].facts, sources[index]).toEqual(facts);
  });

  test("every rule holds", () => {
    for (const [index, outcome] of outcomes.entries()) {
      expect([...faultsOf(outcome, programs[index])], sources[index]).toEqual([]);
    }
  });

  test("the programs have estimates, errors and waits", () => {
    const rows = outcomes.flatMap(({ snapshot }) => snapshot.functions);
    const declarationOf = ({ name }) => programs[name.match(/\d+/)][name.split("f")[1]];
    const isAuto = (row) => declarationOf(row).options === "every=auto";
    const kinds = [
      (row) => isSampled(row) && isAuto(row),
      isEstimate,
      (row) => row.errors,
      (row) => row.lines?.some((line) => line.runMs > 0 && line.pausedMs > 0),
      (row) => row.busyMs < row.totalMs,
      (row) => row.busyMs < row.totalMs && declarationOf(row).kind === "promising",
    ];
    for (const isOfKind of kinds) expect(rows.filter(isOfKind).length).toBeGreaterThan(10);
  });
});
