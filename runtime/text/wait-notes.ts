// The notes on what the program has waited for: full pools, repeats, and the loading of packages.
import { sumOf } from "../model/figures.ts";
import { groupsByKey, groupsOf } from "../model/group.ts";
import { addParts, ioPlace } from "../model/io.ts";
import { rowKey } from "../model/merge.ts";
import type { IoOfCaller, IoPart, Row, Snapshot } from "../model/types.ts";
import { formatDuration, formatPlace, nodeName, printable, rowName } from "./format.ts";
import { LEAST_NOTED_REPEATS, LEAST_REPEATS, MOST_NOTES, repeatsIn } from "./repeats.ts";

type Quote = (text: string) => string;

/** A pool counts if its waits add up to this time, and to this share of the time of all statements and calls. */
const LEAST_POOL = { ms: 10, share: 0.05 };
/** Of the caller's time, with its waits for a pool. A statement's time leaves out the work of the driver and the ORM for it. */
const LEAST_REPEATED_SHARE = 0.1;
/** Loading counts from this time if it is this share of the run, and from `alwaysMs` in a run of any length. */
const LEAST_LOADING = { ms: 200, share: 0.2, alwaysMs: 1000 };
const LEAST_PACKAGE_SHARE = 0.1;

const byTime = (a: { totalMs: number }, b: { totalMs: number }): number => b.totalMs - a.totalMs;
const nameOf = (part: IoPart): string => nodeName(ioPlace(part));
const keyOf = ({ kind, name }: IoPart): string => `${kind} ${name}`;

function poolNotes({ functions, ioByPool = [] }: Snapshot, quote: Quote): string[] {
  const outgoingMs = sumOf(functions, ({ kind, totalMs }) => (kind && kind !== "request" ? totalMs : 0));
  const leastMs = Math.max(LEAST_POOL.ms, outgoingMs * LEAST_POOL.share);
  const pools = functions.filter(({ kind, totalMs }) => kind === "pool" && totalMs >= leastMs).sort(byTime);
  return pools.slice(0, MOST_NOTES).map(({ name, calls, totalMs, maxMs }) => {
    const waits = `${calls === 1 ? "1 call" : `${calls} calls`} waited ${formatDuration(totalMs)} in all`;
    const full = `${quote(printable(name))} was full: ${waits}, and up to ${formatDuration(maxMs)} each`;
    const uses = ioByPool.filter(({ pool }) => pool === name).sort(byTime);
    if (uses.length === 0) return full;
    // All through the longest wait, each connection was in somebody's hands.
    const wasIdle = sumOf(uses, (use) => use.totalMs) < maxMs / 2;
    const held = wasIdle
      ? "mostly held between statements, as in a transaction, and otherwise longest"
      : "held longest";
    return `${full}. Its connections were ${held} (${formatDuration(uses[0].totalMs)}) by: ${quote(nameOf(uses[0]))}`;
  });
}

interface Repeated extends IoOfCaller {
  row: Row;
}

/** What each function asks for more than once a call, the costliest first. Each has the line that has most of its time. */
function repeatedIo({ functions, ioByCaller = [] }: Snapshot): Repeated[] {
  const rows = groupsByKey(ioByCaller.length > 0 ? functions : [], rowKey);
  const parts = ioByCaller.filter(({ kind }) => kind !== "pool").sort(byTime);
  return groupsOf(parts, (part) => rowKey(part.caller) + keyOf(part))
    .flatMap((same) => {
      const [all, [row] = []] = [same.reduce(addParts), rows.get(rowKey(same[0].caller))];
      return row && all.calls >= row.calls * LEAST_REPEATS ? { ...all, row } : [];
    })
    .sort(byTime);
}

/** The name stands last, since a statement reads as part of a sentence. */
function repeatedText(part: Repeated, quote: Quote, place = ""): string {
  const deed = part.kind === "sql" ? "runs one statement" : `sends one ${part.kind === "http" ? "request" : "command"}`;
  return `${deed} ${Math.round(part.calls / part.row.calls)} times${place}: ${quote(nameOf(part))}`;
}

/** All callers of a loop have its repeats too. The one with the quickest calls is the innermost. */
function innermostOf(same: Repeated[]): Repeated {
  const large = same.filter(({ totalMs }) => totalMs >= same[0].totalMs / 2);
  return large.sort((a, b) => a.row.meanMs - b.row.meanMs)[0];
}

/** A function that awaits one thing after another has a note from its lines. One that starts all at once has only its io. */
function repeatNotes(snapshot: Snapshot, quote: Quote): string[] {
  const repeated = repeatedIo(snapshot);
  const named = new Set<string>();
  const inTurn = repeatsIn(snapshot.functions, quote).map(({ row, text, pausedMs, lines }) => {
    const parts = repeated.filter((part) => part.row === row && lines.includes(Number(part.line)));
    for (const part of parts) named.add(keyOf(part));
    return { text: parts.length > 0 ? `${text}, and ${repeatedText(parts[0], quote)}` : text, totalMs: pausedMs };
  });
  const poolWaits = groupsByKey(
    (snapshot.ioByCaller ?? []).filter(({ kind }) => kind === "pool"),
    ({ caller }) => rowKey(caller),
  );
  const pooledMs = (row: Row): number => sumOf(poolWaits.get(rowKey(row)) ?? [], ({ totalMs }) => totalMs);
  const often = repeated.filter(
    ({ row, calls, totalMs }) =>
      calls >= row.calls * LEAST_NOTED_REPEATS && totalMs + pooledMs(row) >= row.totalMs * LEAST_REPEATED_SHARE,
  );
  const others = groupsOf(often, keyOf)
    .map(innermostOf)
    .filter((part) => !named.has(keyOf(part)))
    .map((part) => {
      const { row, line, totalMs } = part;
      const place = formatPlace(line ? { file: (row.source ?? row).file, line } : row);
      return {
        text: `Each call of ${quote(rowName(row))} ${repeatedText(part, quote, ` at ${quote(place)}`)}`,
        totalMs,
      };
    });
  return [...inTurn, ...others]
    .sort(byTime)
    .slice(0, MOST_NOTES)
    .map(({ text }) => text);
}

/** Only of packages that the project imports. The project's own files, and a tool's, may do all their work as they load. */
function loadingNotes({ loading = [], run }: Snapshot, quote: Quote): string[] {
  const imported = loading.filter(({ importedAt }) => importedAt).sort((a, b) => b.ms - a.ms);
  const allMs = sumOf(imported, ({ ms }) => ms);
  const leastMs = Math.min(LEAST_LOADING.alwaysMs, (run?.wallMs ?? Infinity) * LEAST_LOADING.share);
  if (allMs < Math.max(LEAST_LOADING.ms, leastMs)) return [];
  const named = imported
    .filter(({ ms }, rank) => rank === 0 || (rank < MOST_NOTES && ms >= allMs * LEAST_PACKAGE_SHARE))
    .map(({ package: name, ms, importedAt }) => {
      const place = importedAt && quote(formatPlace(importedAt));
      return `${quote(printable(String(name)))} ${formatDuration(ms)} (${place})`;
    });
  return [`Loading packages took ${formatDuration(allMs)}: ${named.join(", ")}`];
}

export function waitNotes(snapshot: Snapshot, quote: Quote): string[] {
  return [...poolNotes(snapshot, quote), ...repeatNotes(snapshot, quote), ...loadingNotes(snapshot, quote)];
}
