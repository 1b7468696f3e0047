// Node 20 to 26. After a script has run with `breakOnSigint`, as each line of the REPL does, Node has replaced the
// process's handler of SIGINT, and restores it only for the main thread's listeners. Node counts those listeners just
// before such a run, which is the only sign of the run that adds no frame to the script's stack.

/** Calls `onRun` before each script that runs with `breakOnSigint`, and whenever the program asks for the same count. */
export function beforeBreakOnSigint(process: NodeJS.EventEmitter, onRun: () => void): void {
  const count = process.listenerCount.bind(process);
  function listenerCount(...args: Parameters<typeof count>): number {
    if (args[0] === "SIGINT") onRun();
    return count(...args);
  }
  Reflect.defineProperty(process, "listenerCount", { value: listenerCount, writable: true, configurable: true });
}
