// The waits for a connection of a full pool, and the statements that held its connections meanwhile.
import type { Asker, IoCall, Recorder } from "../runtime/sites/io/recorder.ts";

/** A program may make a pool for each request. Only so many of one driver have rows of their own, and so many are held. */
const MOST_POOLS = 10;

interface Full {
  name: string;
  waiters: number;
  /** When a wait last ended. */
  lastWaitMs: number;
  owns(connection: never): boolean;
}

export class Pools {
  private readonly recorder: Recorder;
  private readonly names = new WeakMap<object, string>();
  private readonly counts = new Map<string, number>();
  /** The pools that have been full most recently. */
  private readonly full = new Map<object, Full>();

  constructor(recorder: Recorder) {
    this.recorder = recorder;
  }

  /** A driver's pools are numbered as they first become full. */
  nameOf(driver: string, pool: object): string {
    const known = this.names.get(pool);
    if (known) return known;
    const number = (this.counts.get(driver) ?? 0) + 1;
    const name = `${driver} pool${number === 1 ? "" : number <= MOST_POOLS ? ` #${number}` : " (other)"}`;
    this.counts.set(driver, number);
    this.names.set(pool, name);
    return name;
  }

  beginWait(driver: string, pool: object, asker: Asker, owns: Full["owns"]): IoCall | undefined {
    const full = this.full.get(pool) ?? { name: this.nameOf(driver, pool), waiters: 0, lastWaitMs: 0, owns };
    const wait = this.recorder.begin("pool", full.name, asker);
    if (!wait) return undefined;
    this.full.set(pool, full);
    if (this.full.size > MOST_POOLS) this.full.delete(this.full.keys().next().value as object);
    full.waiters++;
    wait.onEnd = () => {
      full.waiters--;
      full.lastWaitMs = this.recorder.now();
    };
    return wait;
  }

  /** Call it when a statement has ended, before its connection goes back to the pool. */
  noteUse(statement: IoCall, connection: unknown): void {
    for (const { name, waiters, lastWaitMs, owns } of this.full.values()) {
      if ((waiters > 0 || lastWaitMs > statement.startMs) && owns(connection as never)) statement.addToPool(name);
    }
  }
}
