// Gives a row the table for its lines. The tag option `lines` also gives each call an object, to mark its statements on.
import { clockReadMs } from "../platform/clock.ts";
import { needListings } from "../platform/layout.ts";
import { shared } from "../platform/shared.ts";
import { Call } from "../record/call.ts";
import { recording, type Tally } from "../record/functions.ts";
import { resetLines, withLines } from "../record/lines.ts";
import { memory } from "../record/memory.ts";
import { readRow, readRows } from "../record/read-rows.ts";
import { live, resetters } from "../record/snapshot.ts";
import { type Maker, type RowSite, richMaker } from "./site.ts";

const reset = shared("reset-lines", resetLines);

export function addLineTable<Made extends Tally>(tally: Made): Made {
  const { spots, fingerprint } = tally.fn.descriptor;
  if (spots === undefined || tally.lines !== undefined) return tally;
  // -0 is no small integer, so V8 stores floats from the start, and need not convert each call's copy.
  const zeros = spots.flatMap(() => [-0, -0]);
  tally.lines = { spots, fingerprint, hasStatements: spots[0][2] === "statement", zeros, slots: [] };
  live.take ??= () => readRows(memory, (at) => withLines(readRow(at, memory), at, memory, clockReadMs));
  if (!resetters.includes(reset)) resetters.push(reset);
  return tally;
}

function enterWithObject(this: Tally, args?: ArrayLike<unknown>): Call | 0 {
  if (recording.isOn === false) return 0;
  return this.observe === undefined ? new Call(this).begin() : this.observe(this, args);
}

export function lines({ kind, make }: Maker<RowSite>): Maker<RowSite> {
  needListings();
  return richMaker(kind, (fn, by) => Object.assign(addLineTable(make(fn, by)), { enter: enterWithObject }));
}
