// The pool of the package redis. It runs a task that has waited from the code that has freed a client.
import type { Calls, IoCall } from "../calls.ts";
import { hiddenField } from "../hidden-field.ts";
import { beforeUse, guarded, precede, wrap } from "../hooks.ts";

interface Pool {
  totalClients: number;
}

export interface Task {
  fn: CallableFunction;
  reject: CallableFunction;
}

/** `execute` queues its task in a private list, with nothing that leads back to the pool. */
let executing: Pool | undefined;
/** Set while a task is in its queue. */
const queued = hiddenField<Task, { wait?: IoCall }>();

function endWait(task: Task, ok: boolean): undefined {
  queued.get(task)?.wait?.finish(ok);
  queued.set(task, undefined);
}

export function watchRedisPool({ RedisClientPool }: { RedisClientPool: { prototype: object } }): void {
  beforeUse<Pool>(RedisClientPool.prototype, "execute", (pool) => {
    executing = pool;
  });
}

export function beforeTaskQueued(queue: object, task: Task, { recorder, pools }: Calls): void {
  const [pool, clients, asker] = [executing, executing?.totalClients, recorder.asker()];
  // A pool that has room adds a client right after it has queued the task.
  function beginIfFull(): void {
    if (!queued.get(task) || pool?.totalClients !== clients) return;
    queued.set(task, { wait: pools.beginWait("redis", queue, asker, () => false) });
  }
  queued.set(task, {});
  queueMicrotask(guarded(beginIfFull));
  const onRun = guarded(() => endWait(task, true));
  task.fn = recorder.bind(asker, task.fn, onRun);
  precede(task, "reject", () => endWait(task, false));
  // A task that times out is removed.
  if (!Object.hasOwn(queue, "remove")) wrap(queue, "remove", (_, [node]) => endWait(Object(node).value, false));
}
