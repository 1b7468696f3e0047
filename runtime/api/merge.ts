import type { Sum } from "../model/sum.ts";
import type { Snapshot } from "../model/types.ts";
import { upgraded } from "../model/upgrade.ts";
import type { SectionName } from "../record/read.ts";
import { SECTIONS } from "../record/sections.ts";

/** Adds snapshots up one at a time, so that memory follows the number of different rows, and not of snapshots. */
export class SnapshotSum {
  /** A sum for each section that some snapshot has had. */
  readonly sums: { [Name in SectionName]?: Sum<NonNullable<Snapshot[Name]>> } = {};
  /** The sections that need a part from every snapshot, and have not had one. */
  private readonly incomplete = new Set<SectionName>();

  add(snapshot: Snapshot): void {
    for (const { name, sum, needsAll } of Object.values(SECTIONS)) {
      const part = snapshot[name];
      if (part) Object.assign(this.sums, { [name]: this.sums[name] ?? sum() })[name]?.add(part as never);
      else if (needsAll) this.incomplete.add(name);
    }
  }

  total(): Snapshot {
    const complete = Object.values(SECTIONS).filter(({ name }) => this.sums[name] && !this.incomplete.has(name));
    return {
      format: 1,
      functions: [],
      ...Object.fromEntries(complete.map(({ name }) => [name, this.sums[name]?.total])),
    };
  }
}

export function mergeAll(snapshots: Snapshot[]): Snapshot {
  const sum = new SnapshotSum();
  for (const snapshot of snapshots) sum.add(snapshot);
  return sum.total();
}

/** Adds up snapshots from other threads, processes or machines. Percentiles are worked out anew from the histograms. */
export function merge(...snapshots: Snapshot[]): Snapshot {
  return mergeAll(snapshots.map(upgraded));
}

/** A snapshot with the same sections, and nothing in them. */
export function emptied(snapshot: Snapshot): Snapshot {
  const sections = Object.values(SECTIONS).filter(({ name }) => snapshot[name]);
  return { ...snapshot, ...Object.fromEntries(sections.map(({ name, sum }) => [name, sum().total])) };
}
