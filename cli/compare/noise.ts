// Tells a slowdown from the noise of a real machine. `npm run bench -- compare` measures how well.
import { isUnfollowed, selfOf } from "../../runtime/model/figures.ts";
import { sampleCount } from "../../runtime/model/histogram.ts";
import { workOf } from "../../runtime/model/run.ts";
import type { Row } from "../../runtime/model/types.ts";
import { quantile } from "../snapshots/quantile.ts";
import type { Calls } from "../snapshots/read.ts";
import type { Doubt } from "./doubts.ts";
import { quickestCalls, type TimeMetric } from "./metrics.ts";

/** What inlining or a cache miss does to a call. */
const JITTER_MS = 0.001;
/** What a late wake-up does to a wait. Node's timers count in whole milliseconds. */
const WAKE_UP_MS = 1.2;
/** What a garbage collection, a compilation or a few lost time slices do to a run. */
const PAUSE_MS = 20;
/** A call that is shorter than this can get by without losing the processor to another job. */
const TIME_SLICE_MS = 4;
const ENOUGH_CALLS = 5;
/** Calls are even when their median is within this ratio of the quickest. */
const EVEN = 1.1;
/** A function's time is its own work when this share of it is self time. */
const OWN_WORK = 0.8;

interface CrowdedRow extends Row {
  /** How many times longer its run was at work than it had a processor. It is 1 where the snapshot does not say. */
  crowding?: number;
}

/** One function's runs on each side, best first. */
export type Pair = [from: CrowdedRow[], to: CrowdedRow[]];

export function withCrowding({ functions, run }: Calls): CrowdedRow[] {
  const crowding = run?.cpuMs ? Math.max(1, workOf(run) / run.cpuMs) : 1;
  return functions.map((row) => ({ ...row, crowding }));
}

/** The ratio by which a busy machine can slow even the quickest calls of all these runs: 1.75 for one, 1.15 for five. */
function noiseIn(runs: number): number {
  return 1 + 0.75 * (2 / 3) ** (runs - 1);
}

function runsOf([from, to]: Pair): number {
  return Math.min(from.length, to.length);
}

function hasFewCalls(pair: Pair): boolean {
  return pair.some(([best]) => sampleCount(best.histogram) < ENOUGH_CALLS);
}

/** The faster side's figure and the slower side's. One run in many is lucky, so the former is not the very best. */
function closest([fast, slow]: [fast: number[], slow: number[]]): [low: number, high: number] {
  return [fast.toSorted((a, b) => a - b)[Math.floor((fast.length - 1) / 4)], Math.min(...slow)];
}

/** A function whose time is its own work shows the machine's speed, and not a wait or a change in a callee. */
function showsMachine(pair: Pair): boolean {
  const works = (row: Row): boolean =>
    row.p50Ms > JITTER_MS && (selfOf(row) ?? 0) > OWN_WORK * row.totalMs && !isUnfollowed(row);
  return !hasFewCalls(pair) && pair.flat().every(works);
}

/**
 * How many times slower the machine was for the second side, by the median function. A shared slowdown that is beyond
 * noise is taken for the code's, and gives 1.
 */
export function machineSlowdown(pairs: Pair[]): number {
  const witnesses = pairs.filter(showsMachine).map((pair) => {
    const [low, high] = closest(quickestCalls(...pair));
    return { ratio: high / low, noise: noiseIn(runsOf(pair)) };
  });
  const median = witnesses.sort((a, b) => a.ratio - b.ratio).at((witnesses.length - 1) >> 1);
  return median && median.ratio < median.noise ? median.ratio : 1;
}

/** Medians so far apart need no support from the quickest calls, which a change may have left alone. */
function mediansFarApart([fast, slow]: Pair, factor: number): boolean {
  const [low, high] = closest([fast.map((row) => quantile(row, 0.5, 2)), slow.map((row) => quantile(row, 0.5, -2))]);
  return !hasFewCalls([fast, slow]) && high > low * Math.max(factor, noiseIn(runsOf([fast, slow])) ** 4);
}

/** Why the second side of `pair` is not surely over `factor` times slower. `machine` is from `machineSlowdown`. */
export function doubtAbout(pair: Pair, metric: TimeMetric, factor: number, machine: number): Doubt | undefined {
  const [[fast], [slow]] = pair;
  const [low, high] = closest(metric.cautious(...pair, metric.field));
  // A coarse clock, such as a browser's, shows a call that is shorter than its step as taking no time.
  if (high === 0) return "too short";
  // A sum that has grown with the count of calls is no noise.
  if (metric.isSum && slow.calls > fast.calls * factor && high > low * factor) return undefined;

  const isFarApart = metric.field === "p50Ms" && mediansFarApart(pair, factor);
  const hasMoved = high > low * factor;
  const [before, after] = hasMoved && !isFarApart ? [low, high] : [fast[metric.field] ?? 0, slow[metric.field] ?? 0];
  const gainMs = (after - before) / (metric.isSum ? fast.calls : 1);
  if (gainMs < JITTER_MS && !(after > 2 * before && gainMs * fast.calls > PAUSE_MS)) return "too short";

  const waits = metric.field !== "selfBusyMs" && (fast.busyMs ?? 0) < fast.totalMs / 2;
  // With few calls, a run has few chances of an undisturbed one, so it counts as half a run.
  const noise = noiseIn(hasFewCalls(pair) ? Math.ceil(runsOf(pair) / 2) : runsOf(pair));
  const [fastCrowding, slowCrowding] = pair.map((runs) => Math.min(...runs.map((row) => row.crowding ?? 1)));
  // Lost time slices make calls uneven. Even ones, such as a timer's or a blocking sleep's, have lost none.
  const canLoseSlices = (waits || high > TIME_SLICE_MS) && (hasFewCalls(pair) || slow.p50Ms > EVEN * slow.minMs);
  const crowding = canLoseSlices ? Math.max(1, slowCrowding / fastCrowding) : 1;
  const isCrowded = crowding > 1 && high <= low * crowding * Math.max(factor, noise);
  if (isFarApart && !isCrowded) return undefined;
  if (hasFewCalls(pair) && gainMs < PAUSE_MS * slowCrowding) return "few calls";
  if (waits && gainMs < WAKE_UP_MS * (canLoseSlices ? slowCrowding : 1)) return "brief wait";
  if (!hasMoved) return "noisy";
  // A slower machine slows some functions more than the median one, by up to half of the noise.
  if (high <= low * Math.max(noise, machine * Math.sqrt(noise))) return "few runs";
  return isCrowded ? "crowded" : undefined;
}
