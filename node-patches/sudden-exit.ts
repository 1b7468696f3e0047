// Node 20 to 26. Node skips the remaining `exit` listeners when one of them throws or calls `process.exit()`. It emits no
// `exit` at all when an `uncaughtException` listener throws, or on `process.abort()`. It has no hook that always runs last.

type Method = (...args: unknown[]) => unknown;

const { apply } = Reflect;

function runBefore(process: NodeJS.Process, name: string, work: () => void): void {
  const original: Method | undefined = Reflect.get(process, name);
  // In a worker, `abort` only throws.
  if (original?.name !== name) return;
  const methods = {
    [name](...args: unknown[]): unknown {
      work();
      return apply(original, process, args);
    },
  };
  Reflect.set(process, name, methods[name]);
}

/** Calls `onEnd` when the thread is about to end in one of these ways. It may have been called already. */
export function beforeSuddenExit(process: NodeJS.Process, onEnd: () => void): void {
  runBefore(process, "reallyExit", onEnd);
  runBefore(process, "abort", onEnd);
  const handle: Method | undefined = Reflect.get(process, "_fatalException");
  if (!handle) return;
  Reflect.set(process, "_fatalException", function _fatalException(...args: unknown[]): unknown {
    let isHandled: unknown = false;
    try {
      isHandled = apply(handle, process, args);
      return isHandled;
    } finally {
      if (isHandled === false) onEnd();
    }
  });
}
