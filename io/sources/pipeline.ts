// The package postgres sends a statement down a busy connection, where it waits for the earlier ones. That wait counts
// for the pool, and is known only once it is over.
import type { Asker, Calls, IoCall } from "../calls.ts";

const MOST_KEPT = 100;

/** One connection. */
export class Pipeline {
  /** When its last statement ended. */
  freeSinceMs = 0;
  /** The statements of whoever had it last: one, or those of a transaction. */
  private used: IoCall[] = [];

  /** The pool has given the connection to `asker`, who asked at `askedMs` and has had it since `givenMs`. */
  handOver({ recorder, pools }: Calls, pool: object, asker: Asker, askedMs: number, givenMs: number): void {
    const used = this.used.splice(0);
    if (this.freeSinceMs <= askedMs) return;
    const name = pools.nameOf("postgres", pool);
    recorder.begin("pool", name, asker, askedMs)?.finish(true, givenMs);
    for (const statement of used) statement.addToPool(name);
  }

  addEnded(statement: IoCall, endMs: number): void {
    this.freeSinceMs = endMs;
    if (this.used.length < MOST_KEPT) this.used.push(statement);
  }
}
