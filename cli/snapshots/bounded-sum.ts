// Adds up snapshots, and keeps what is held in memory within what Node's default heap can take.
import { SnapshotSum } from "../../runtime/api/merge.ts";
import { sumOf } from "../../runtime/model/figures.ts";
import { profileSum } from "../../runtime/model/profile.ts";
import type { Row, Snapshot } from "../../runtime/model/types.ts";
import { Failure } from "../failure.ts";
import { prune } from "../profile/prune.ts";

const MOST = { rows: 500_000, nodes: 500_000, buckets: 20_000_000 };
const MOST_FRAMES = 50_000;

/** `source` names the snapshot that was added last. */
export function checkHeld(source: string, held: Partial<typeof MOST>): void {
  const [noun, most] = Object.entries(MOST).find(([noun, most]) => Reflect.get(held, noun) > most) ?? [];
  if (noun) throw new Failure(`${source}: this takes the total over the limit of ${most} ${noun}`);
}

export function bucketsIn(rows: Row[]): number {
  return sumOf(rows, (row) => row.histogram.length);
}

export class BoundedSum {
  private readonly sum = new SnapshotSum();
  private mostBuckets = 0;

  add(snapshot: Snapshot, source: string): void {
    this.sum.add(snapshot);
    const { functions, tree = [], profile = [] } = this.sum.total();
    // Rows that merge share buckets. Counting those takes a walk over all rows, so it waits until the bound is reached.
    this.mostBuckets += bucketsIn(snapshot.functions);
    if (this.mostBuckets > MOST.buckets) this.mostBuckets = bucketsIn(functions);
    checkHeld(source, { rows: functions.length, nodes: tree.length, buckets: this.mostBuckets });
    // Half of the limit leaves room for the next snapshots without another pruning.
    if (profile.length > MOST_FRAMES) this.sum.sums.profile = profileSum(prune(profile, MOST_FRAMES / 2));
  }

  total(): Snapshot {
    return this.sum.total();
  }
}
