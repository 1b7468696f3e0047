// Who calls a function that has stood down, and whom it calls. Built code says which counted call is the innermost.
import type { LiveRow } from "../../calls/functions.ts";
import { innermost } from "../../calls/innermost.ts";
import { observation } from "../../calls/observed-call.ts";
import { FRAME_ROW, stack } from "../../calls/stack.ts";
import { shared } from "../../platform/shared.ts";
import { noteCaller, reserve } from "../../record/counted-calls.ts";
import { addNote, TIMED_NODE } from "../../record/figures.ts";
import { memory } from "../../record/memory.ts";

/** The rows of the functions that have stood down, by their ids. */
const hotRows = shared("hot-rows", /* @__PURE__ */ new Map<number, LiveRow>());

/** No call is counted in the node that this gives. The node only says who called the timed functions below it. */
function nodeUnder(node: number): number {
  const row = !stack.isOffTheClock && hotRows.get(innermost.id);
  const step = row && observation.tree?.stepFor(row, node);
  return step ? memory.floats[step + TIMED_NODE] | 0 : node;
}

/** An id is a hash. Gives false if another function has it, so that this one may not stand down. */
export function claimId(id: number, row: LiveRow): boolean {
  innermost.nodeUnder = nodeUnder;
  if (!hotRows.has(id)) hotRows.set(id, row);
  return hotRows.get(id) === row;
}

/** For each caller of a function, by the block of its row: the index in `memory` that says if it has been seen. */
export type SeenCallers = Map<number, number>;

/** Call it as a timed call of `row` begins. */
export function seeCaller(row: LiveRow, seen: SeenCallers): void {
  const caller = hotRows.get(innermost.id)?.at ?? stack.frames[stack.top + FRAME_ROW];
  let isSeen = seen.get(caller);
  if (isSeen === undefined) {
    isSeen = reserve(1);
    noteCaller({ row: row.at, caller, isSeen });
    seen.set(caller, isSeen);
  }
  memory.floats[isSeen] = 1;
  if (stack.running !== undefined) addNote(stack.running.row.at, "sampled-callee");
}
