import { sumOf } from "../../runtime/model/figures.ts";
import { isYield, waitsOf } from "../../runtime/model/lines.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { Row, Snapshot } from "../../runtime/model/types.ts";
import { wallWeights } from "../report/weights.ts";

/** Any pause lasts a little longer than the timed call that it is for. */
const LEAST = { ms: 1, share: 0.05 };

/** The row that has paused longest for something other than its timed callees, or than its reader. */
export function longestUntimedWait({ functions, tree = [] }: Snapshot): Row | undefined {
  const { own } = wallWeights(tree);
  const unexplained = new Map<string, number>();
  for (const [index, node] of tree.entries()) {
    const key = placeKey(node);
    unexplained.set(key, (unexplained.get(key) ?? 0) + own[index] - (node.selfBusyMs ?? 0));
  }
  const waits = functions.flatMap((row) => {
    if (!row.lines) return [];
    const pausedMs = sumOf(row.lines.flatMap(waitsOf), (wait) => (isYield(wait) ? 0 : wait.pausedMs));
    const ms = Math.min(pausedMs, unexplained.get(placeKey(row)) ?? Infinity);
    return ms >= Math.max(LEAST.ms, row.totalMs * LEAST.share) ? { row, ms } : [];
  });
  return waits.sort((a, b) => b.ms - a.ms)[0]?.row;
}
