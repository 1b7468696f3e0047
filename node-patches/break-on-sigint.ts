// Node 20 to 26. After a script has run with `breakOnSigint`, as each line of the REPL does, Node has replaced the
// process's handler of SIGINT, and restores it only for the main thread's listeners. Node counts those listeners just
// before such a run. That sign lets only such a run be wrapped, so that other scripts get no further frame.

/**
 * Calls `onDone` right after each such run, and again from `later`, since the REPL replaces the handler once more. The
 * program may ask for the same count, and then `onDone` is called with no need.
 */
export function afterBreakOnSigint(
  process: NodeJS.Process,
  later: (task: () => void) => void,
  onDone: () => void,
): void {
  const count = process.listenerCount.bind(process);
  let unwrap: (() => void) | undefined;

  function wrapNextRun(): void {
    const script = Object.getPrototypeOf(process.getBuiltinModule("vm").Script.prototype);
    const { runInContext } = script;
    unwrap = () => Reflect.set(script, "runInContext", runInContext);
    Reflect.set(script, "runInContext", function (this: unknown, ...args: unknown[]): unknown {
      try {
        return Reflect.apply(runInContext, this, args);
      } finally {
        onDone();
      }
    });
    later(() => {
      unwrap?.();
      unwrap = undefined;
      onDone();
    });
  }

  function listenerCount(...args: Parameters<typeof count>): number {
    if (args[0] === "SIGINT" && !unwrap) wrapNextRun();
    return count(...args);
  }
  Reflect.defineProperty(process, "listenerCount", { value: listenerCount, writable: true, configurable: true });
}
