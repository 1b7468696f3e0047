// The pools that Sequelize and Knex use in place of the driver's.
import type { Calls, IoCall } from "../calls.ts";
import { hiddenField } from "../hidden-field.ts";
import { beforeUse, guarded, precede } from "../hooks.ts";

type Lent = { resource: unknown }[];

interface SequelizePool {
  _inUseObjects: Lent;
  _pendingAcquires: Record<"resolve" | "reject", CallableFunction>[];
  using: number;
  waiting: number;
  maxSize: number;
}

interface Tarn {
  used: Lent;
  max: number;
  numPendingAcquires(): number;
  on(event: string, listener: (id: number) => void): void;
}

type Exports = { Pool: { prototype: object } };

const isAmong = (lent: Lent, connection: unknown): boolean => lent.some(({ resource }) => resource === connection);

export function watchSequelizePool({ Pool }: Exports, { recorder, pools }: Calls): void {
  const seen = hiddenField<object, true>();
  // `acquire` calls this right after it has queued a waiter.
  beforeUse<SequelizePool>(Pool.prototype, "_dispense", (pool) => {
    const waiter = pool._pendingAcquires.at(-1);
    if (!waiter || seen.get(waiter)) return;
    seen.set(waiter, true);
    if (pool.using + pool.waiting <= pool.maxSize) return;
    const wait = pools.beginWait("sequelize", pool, recorder.asker(), (each) => isAmong(pool._inUseObjects, each));
    precede(waiter, "resolve", () => wait?.finish(true));
    precede(waiter, "reject", () => wait?.finish(false));
  });
}

/** Tarn is Knex's pool. It has events, so we reach in only to learn of each pool. */
export function watchTarn({ Pool }: Exports, { recorder, pools }: Calls): void {
  const seen = new WeakSet<Tarn>();
  beforeUse<Tarn>(Pool.prototype, "acquire", (pool) => {
    if (seen.has(pool)) return;
    seen.add(pool);
    const waits = new Map<number, IoCall | undefined>();
    function begin(id: number): void {
      if (pool.used.length + pool.numPendingAcquires() < pool.max) return;
      waits.set(
        id,
        pools.beginWait("knex", pool, recorder.asker(), (each) => isAmong(pool.used, each)),
      );
    }
    function end(id: number, ok: boolean): void {
      waits.get(id)?.finish(ok);
      waits.delete(id);
    }
    pool.on("acquireRequest", guarded(begin));
    pool.on(
      "acquireSuccess",
      guarded((id: number) => end(id, true)),
    );
    pool.on(
      "acquireFail",
      guarded((id: number) => end(id, false)),
    );
  });
}
