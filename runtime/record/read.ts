// From what a thread has recorded to its snapshot, for a live thread and a stopped worker alike. Nothing is written.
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
  /** Reads the section from a thread's memory. `snapshotOf` calls this only while the section is attached. */
  read?(recorded: Recorded, estimates: Estimates, rows: Row[]): Snapshot[Name];
  /** Makes an empty sum, which adds the section up over many snapshots. */
  sum(): Sum<NonNullable<Snapshot[Name]>>;
  /** If true, a merge leaves the section out unless every snapshot has it. */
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
