// The pools that Sequelize and Knex use in place of the driver's. Tarn, which is Knex's, has events, but only on a pool that
// one holds.
import type { Calls } from "../calls.ts";
import { wrapWhen } from "../hooks.ts";

type Lent = { resource: unknown }[];

interface SequelizePool {
  _inUseObjects: Lent;
  using: number;
  waiting: number;
  maxSize: number;
}

interface Tarn {
  used: Lent;
  max: number;
  numPendingAcquires(): number;
}

type Exports = { Pool: { prototype: object } };

const isAmong = (lent: Lent, connection: unknown): boolean => lent.some(({ resource }) => resource === connection);

export function watchSequelizePool({ Pool }: Exports, { recorder, pools }: Calls): void {
  const isFull = (pool: SequelizePool): boolean => pool.using + pool.waiting >= pool.maxSize;
  wrapWhen<SequelizePool, Promise<unknown>>(Pool.prototype, "acquire", isFull, (pool) => {
    const wait = pools.beginWait("sequelize", pool, recorder.asker(), (each) => isAmong(pool._inUseObjects, each));
    return (ok, promise) => (ok ? wait?.finishWith(promise) : wait?.finish(false));
  });
}

export function watchTarn({ Pool }: Exports, { recorder, pools }: Calls): void {
  const isFull = (pool: Tarn): boolean => pool.used.length + pool.numPendingAcquires() >= pool.max;
  wrapWhen<Tarn, { promise: Promise<unknown> }>(Pool.prototype, "acquire", isFull, (pool) => {
    const wait = pools.beginWait("knex", pool, recorder.asker(), (each) => isAmong(pool.used, each));
    return (ok, pending) => (ok ? wait?.finishWith(pending.promise) : wait?.finish(false));
  });
}
