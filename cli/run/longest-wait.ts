// Finds the function that waits longest for untimed code.
import { sumOf } from "../../runtime/model/figures.ts";
import { groupsByKey } from "../../runtime/model/group.ts";
import { rowsByTable } from "../../runtime/model/io.ts";
import { isYield, waitsOf } from "../../runtime/model/lines.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { Row, Snapshot } from "../../runtime/model/types.ts";

/** Any pause lasts a little longer than the timed call that it is for. */
const LEAST = { ms: 1, share: 0.05 };

function pausedMsOf({ lines = [] }: Row, atYields: boolean): number {
  return sumOf(lines.flatMap(waitsOf), (wait) => (isYield(wait) === atYields ? wait.pausedMs : 0));
}

/** By `placeKey`: how much of each function's wait its timed callees do not explain. A generator's reader explains its yields. */
function unexplainedWaits({ functions, tree = [] }: Snapshot): Map<string, number> {
  const yieldShares = new Map(
    [...groupsByKey(functions, placeKey)].map(([key, rows]) => {
      const [yieldMs, otherMs] = [true, false].map((atYields) => sumOf(rows, (row) => pausedMsOf(row, atYields)));
      return [key, yieldMs / (yieldMs + otherMs) || 0];
    }),
  );
  const calleesMs = tree.map(() => 0);
  const unexplained = new Map<string, number>();
  for (const [index, node] of [...tree.entries()].reverse()) {
    const key = placeKey(node);
    const waitMs = (node.totalMs - (node.busyMs ?? 0)) * (1 - (yieldShares.get(key) ?? 0));
    unexplained.set(key, (unexplained.get(key) ?? 0) + Math.max(0, waitMs - calleesMs[index]));
    // A plain function has no wait of its own, and may return the promise of a callee.
    if (node.parent !== null) calleesMs[node.parent] += waitMs || calleesMs[index];
  }
  return unexplained;
}

const isOnOneLine = (row: Row): boolean => !row.lines?.some(({ line }) => line !== (row.source ?? row).line);

/** A function on one line, such as `sleep`, has no lines to compare. Those of its only caller show where it is awaited. */
function onlyAwaiterOf(row: Row, { functions, tree = [] }: Snapshot): Row | undefined {
  const nodes = tree.filter((node) => placeKey(node) === placeKey(row));
  const [key, other] = new Set(nodes.map(({ parent }) => parent !== null && placeKey(tree[parent])));
  const caller = other === undefined && isOnOneLine(row) ? functions.find((each) => placeKey(each) === key) : undefined;
  return caller && !isOnOneLine(caller) && pausedMsOf(caller, false) >= pausedMsOf(row, false) ? caller : undefined;
}

export function longestUntimedWait(snapshot: Snapshot): Row | undefined {
  const unexplained = unexplainedWaits(snapshot);
  // Beside statements and calls, a far shorter wait would be a distraction.
  const ioMs = sumOf(rowsByTable(snapshot.functions).outgoing, (row) => row.totalMs);
  const waits = snapshot.functions.flatMap((row) => {
    const ms = Math.min(pausedMsOf(row, false), unexplained.get(placeKey(row)) ?? Infinity);
    return ms >= Math.max(LEAST.ms, row.totalMs * LEAST.share, ioMs * LEAST.share) ? { row, ms } : [];
  });
  const longest = waits.sort((a, b) => b.ms - a.ms)[0]?.row;
  return longest && (onlyAwaiterOf(longest, snapshot) ?? longest);
}
