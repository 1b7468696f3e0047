// From the facts that one thread has handed over to its snapshot.
import { type Cause, FINAL_CAUSES, type FiguresHeader } from "../../agent/facts.ts";
import { emptied } from "../../runtime/api/merge.ts";
import { selfOf, sumOf } from "../../runtime/model/figures.ts";
import { withPathsFolded } from "../../runtime/model/io-paths.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { Snapshot } from "../../runtime/model/types.ts";
import { readCopy } from "../../runtime/record/copy.ts";
import { addWaitingCounts, readHotFunctions } from "../../runtime/record/counted-calls.ts";
import { readLoading } from "../../runtime/record/loading.ts";
import { CPU_AT_START, IDLE_AT_START, PERIOD_START } from "../../runtime/record/memory.ts";
import { snapshotOf } from "../../runtime/record/read.ts";
import { readEstimates } from "../../runtime/record/read-estimates.ts";
import { SECTIONS } from "../../runtime/record/sections.ts";
import type { Batches } from "../profile/batches.ts";
import { joinProfile } from "../profile/join.ts";
import { confirmedLoading } from "../profile/loading.ts";
import { Seen } from "../profile/seen.ts";
import type { loadingReader } from "./loading.ts";

/** A thread's last samples are collected a moment before its last figures are read. */
const MOST_UNSAMPLED_MS = 250;

export interface ThreadFacts {
  /** A file of figures. */
  file: Buffer;
  cause: Cause;
  /** The thread is waiting for this snapshot, and so has not been cut short. */
  isAnswer: boolean;
  isMainThread: boolean;
  /** Absent if the thread had no sampler. */
  batches: Batches | undefined;
  loadingOf: ReturnType<typeof loadingReader>;
}

function readFigures(file: Buffer): { header: FiguresHeader; memory: ReturnType<typeof readCopy> } {
  const journalAt = file.indexOf("\n") + 1;
  const header: FiguresHeader = JSON.parse(file.toString("utf8", 0, journalAt));
  const figuresAt = journalAt + header.journalBytes;
  const figures = new Uint8Array(header.memoryBytes);
  figures.set(file.subarray(figuresAt));
  return { header, memory: readCopy({ figures, journal: file.subarray(journalAt, figuresAt) }) };
}

/** `afterMs` is that of `--after`. */
export function snapshotOfThread(facts: ThreadFacts, afterMs = 0): Snapshot {
  const { file, cause, isAnswer, isMainThread, batches, loadingOf } = facts;
  const { header, memory } = readFigures(file);
  const { nowMs, cpuMs } = header;
  const { floats, entries } = memory;
  const isOwn = cause === "end" || cause === "question" || cause === "update";
  if (!isOwn) addWaitingCounts(memory, entries);

  const startMs = floats[PERIOD_START];
  const sampled = batches?.last?.periodStartMs === startMs ? batches : undefined;
  // A copy that another thread has made has no idle time. Since the last known count, it was while the process used no CPU.
  const atStart = { endMs: startMs, cpuMs: floats[CPU_AT_START], loopIdleMs: floats[IDLE_AT_START] };
  const known = sampled?.last && sampled.last.endMs > startMs ? sampled.last : atStart;
  const unsampledMs = nowMs - known.endMs;
  const { idleMs = known.loopIdleMs + Math.max(0, unsampledMs - (cpuMs - known.cpuMs)) } = header.usage;
  const usage = { idleMs, cpuMs: isMainThread ? cpuMs : undefined };

  const recorded = { ...memory, nowMs, usage, clockReadMs: () => header.clockReadMs };
  const read = withPathsFolded(snapshotOf(recorded, readEstimates, Object.values(SECTIONS)));
  const loaded = readLoading(memory, entries);
  const isAllSampled = sampled && !sampled.seen.hasStopped && unsampledMs <= MOST_UNSAMPLED_MS;
  const measured = {
    ...read,
    loading: loadingOf(isAllSampled ? confirmedLoading(loaded, sampled.seen.sum.total) : loaded),
  };
  const hot = new Map(readHotFunctions(memory, entries).map((each) => [placeKey(each.place), each]));
  const seen = sampled?.seen ?? Object.assign(new Seen(), { hasStopped: Boolean(batches?.last?.hasConflict) });
  const joined = batches ? joinProfile(measured, seen, hot) : measured;
  if (startMs < afterMs) return emptied(joined);

  const lacksRows = !isAnswer && !FINAL_CAUSES.includes(cause);
  const { run, functions } = joined;
  const isStopped = cause === "stand-in" && functions.length > 0;
  const lacksSamples =
    batches && !batches.last?.hasConflict && !isOwn && (isStopped || unsampledMs > MOST_UNSAMPLED_MS);
  if (!run || !(lacksRows || lacksSamples)) return joined;
  const mostIdleMs = Math.max(0, run.wallMs - sumOf(functions, selfOf));
  return { ...joined, run: { ...run, idleMs: Math.min(run.idleMs, mostIdleMs), cutShort: 1 } };
}
