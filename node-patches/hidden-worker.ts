// Node 20 to 26. Node announces every worker, even its own for module hooks: on the channel `worker_threads`, and on the
// next tick by the event `worker`. It has no option for a private thread. A program may stop all that it hears of.

/** Runs `work` while `object` has this own property, and then puts back what it had. */
function withProperty<Result>(object: object, key: string, value: unknown, work: () => Result): Result {
  const before = Reflect.getOwnPropertyDescriptor(object, key);
  Reflect.defineProperty(object, key, { value, writable: true, configurable: true });
  try {
    return work();
  } finally {
    if (before) Reflect.defineProperty(object, key, before);
    else Reflect.deleteProperty(object, key);
  }
}

/** Runs `start`, and keeps Node from announcing the workers that it starts. */
export function hidingWorkers<Result>(process: NodeJS.Process, start: () => Result): Result {
  const { nextTick } = process;
  const unannounced = (task: (...args: unknown[]) => void, ...args: unknown[]): void =>
    nextTick(() => withProperty(process, "emit", Boolean, () => task(...args)));
  const channel = process.getBuiltinModule("diagnostics_channel").channel("worker_threads");
  return withProperty(channel, "hasSubscribers", false, () => withProperty(process, "nextTick", unannounced, start));
}
