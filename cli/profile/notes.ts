// A profile in words.
import { selfOf, sumOf } from "../../runtime/model/figures.ts";
import { groupsOf } from "../../runtime/model/group.ts";
import { workOf } from "../../runtime/model/run.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { Frame, Snapshot } from "../../runtime/model/types.ts";
import { formatDuration, formatPlace, formatShare, nodeName, printable } from "../../runtime/text/format.ts";
import { GC_PACKAGE, NODE_PACKAGE, OWN_PACKAGE, profiledMs, WASM_PACKAGE } from "./frames.ts";
import { allWorkMs, type Cost, partsOfSelf, unfinishedWork, untimedFunctions, workByPackage } from "./work.ts";

const MOST_PACKAGES = 6;
const MOST_NAMED = 3;
const LEAST_NAMED_SHARE = 0.01;
/** Fewer samples than this could be chance. */
const LEAST_NAMED_MS = 10;
/** Of all work, for a self time to count as large, and of that time, for a callee to be named. */
const LARGE_SELF_SHARE = 0.05;
const LEAST_PART_SHARE = 0.25;
/** Below this share of the run's work, the profile is said to be partial. */
const FULL_COVERAGE = 0.8;
/** The sampler starts a little after the run, and stops a little before its end. */
const UNSAMPLED_MS = 20;

/** Sets off names and files, for a format with markup. */
export type Quote = (text: string) => string;

export function packageName(name: string | null): string {
  return name === null ? "yours" : [GC_PACKAGE, WASM_PACKAGE].includes(name) ? name.slice(1, -1) : printable(name);
}

/** Where a function is, in few words: a dependency's path begins at its name, and Node's own files are not named. */
export function shortPlace(frame: Frame): string {
  if (frame.package === NODE_PACKAGE || !frame.file)
    return frame.package === null ? "built-in" : packageName(frame.package);
  return formatPlace(frame).replace(/^.*node_modules\//, "");
}

function packagesNote(snapshot: Snapshot, quote: Quote): string {
  const allMs = allWorkMs(snapshot);
  const packages = workByPackage(snapshot.profile ?? []);
  // One more name takes no more room than "1 more" does.
  const most = packages.length === MOST_PACKAGES + 1 ? packages.length : MOST_PACKAGES;
  const isNamed = packages.map(
    (each, rank) =>
      each.package === null || ((rank < most || each.package === OWN_PACKAGE) && each.ms >= allMs * LEAST_NAMED_SHARE),
  );
  const parts = packages.flatMap((each, rank) =>
    isNamed[rank] ? `${quote(packageName(each.package))} ${formatShare(each.ms / allMs)}` : [],
  );
  const rest = packages.filter((_, rank) => !isNamed[rank]);
  const restShare = rest.reduce((sum, { ms }) => sum + ms, 0) / allMs;
  if (restShare >= LEAST_NAMED_SHARE) parts.push(`${rest.length} more ${formatShare(restShare)}`);
  return `Work by package: ${parts.join(", ")}.`;
}

function untimedNotes(snapshot: Snapshot, quote: Quote): string[] {
  const allMs = allWorkMs(snapshot);
  const leastMs = Math.max(LEAST_NAMED_MS, allMs * LEAST_NAMED_SHARE);
  const describe = ({ frame, ms }: Cost): string =>
    `${quote(nodeName(frame))} ${formatShare(ms / allMs)} (${quote(shortPlace(frame))})`;
  const list = (title: string, costs: Cost[]): string[] => {
    const chosen = costs.filter(({ ms }) => ms >= leastMs).slice(0, MOST_NAMED);
    return chosen.length > 0 ? [`${title}: ${chosen.map(describe).join(", ")}.`] : [];
  };
  const untimed = untimedFunctions(snapshot);
  return [
    ...list("In calls that have not ended", unfinishedWork(snapshot)),
    ...list(
      "Costliest outside the project",
      untimed.filter(({ frame }) => frame.package !== null),
    ),
    ...list(
      "In the project, with no row",
      untimed.filter(({ frame }) => frame.package === null),
    ),
  ];
}

function insideNotes(snapshot: Snapshot, quote: Quote): string[] {
  const parts = partsOfSelf(snapshot);
  const ofDependency = ({ package: name }: Frame): string =>
    name === null || [NODE_PACKAGE, GC_PACKAGE, OWN_PACKAGE].includes(name) ? "" : ` (${quote(packageName(name))})`;
  const leastMs = allWorkMs(snapshot) * LARGE_SELF_SHARE;
  // The sampler cannot tell a function's rows apart.
  const texts = groupsOf(snapshot.functions, placeKey)
    .map((rows) => ({ row: rows[0], ms: sumOf(rows, selfOf) }))
    .filter(({ ms }) => ms >= leastMs)
    .sort((a, b) => b.ms - a.ms)
    .flatMap(({ row }) => {
      const named = (parts.get(placeKey(row)) ?? []).filter(({ share }) => share >= LEAST_PART_SHARE);
      const shares = named.map(
        ({ frame, share }) => `${formatShare(share)} in ${quote(nodeName(frame))}${ofDependency(frame)}`,
      );
      return named.length > 0 ? `${quote(nodeName(row))}: ${shares.join(" and ")}` : [];
    });
  return texts.length > 0 ? [`Inside self time: ${[...new Set(texts)].slice(0, MOST_NAMED).join("; ")}.`] : [];
}

/** Snapshots with and without a profile can be merged. */
export function coverageNotes({ run, profile }: Snapshot): string[] {
  if (!run || !profile || profiledMs(profile) >= workOf(run) * FULL_COVERAGE - UNSAMPLED_MS) return [];
  return [`The profile covers ${formatDuration(profiledMs(profile))} of ${formatDuration(workOf(run))} of work.`];
}

/** Where the work went. Gives nothing without a profile. */
export function profileNotes(snapshot: Snapshot, quote: Quote = String): string[] {
  if (profiledMs(snapshot.profile ?? []) === 0) return coverageNotes(snapshot);
  const notes = [packagesNote(snapshot, quote), ...untimedNotes(snapshot, quote), ...insideNotes(snapshot, quote)];
  return [...notes, ...coverageNotes(snapshot)];
}
