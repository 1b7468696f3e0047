// From what a thread has recorded to its snapshot, for a live thread and a stopped worker alike. It changes nothing.
import type { Estimate } from "../model/facts.ts";
import type { Sum } from "../model/sum.ts";
import type { Row, Snapshot } from "../model/types.ts";
import type { Usage } from "../platform/usage.ts";
import type { Memory } from "./memory.ts";
import { readRow, readUnfinished, rowBlocks } from "./read-rows.ts";

export interface Recorded extends Memory {
  usage: Usage;
  /** The clock reading at which the figures end. */
  nowMs: number;
  clockReadMs(): number;
}

/** By block: the figures of the rows and nodes that skipped calls have changed. */
export type Estimates = Map<number, Estimate>;
export type Estimator = (recorded: Recorded) => Estimates;

export type SectionName = Exclude<keyof Snapshot, "format">;

/** One top-level field of a snapshot. `sections.ts` has them all. */
export interface Section<Name extends SectionName = SectionName> {
  name: Name;
  /** Present if a thread records the section only while that is attached. */
  read?(recorded: Recorded, estimates: Estimates, rows: Row[]): Snapshot[Name];
  /** Makes what adds the section up over many snapshots. */
  sum(): Sum<NonNullable<Snapshot[Name]>>;
  /** True if a sum that lacked one snapshot's part would mislead, so that then the section is left out. */
  needsAll?: boolean;
}

export function snapshotOf(recorded: Recorded, estimator: Estimator | undefined, sections: Section[]): Snapshot {
  const estimates = estimator?.(recorded) ?? new Map();
  const functions = rowBlocks(recorded).map((at) => readRow(at, recorded, estimates.get(at)));
  const snapshot: Snapshot = { format: 1, functions, unfinished: readUnfinished(recorded) };
  for (const { name, read } of sections) {
    const part = read?.(recorded, estimates, functions);
    if (part) Object.assign(snapshot, { [name]: part });
  }
  return snapshot;
}
