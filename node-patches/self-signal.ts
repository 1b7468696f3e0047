// Node 20 to 26, Bun and Deno. A program that sends itself a signal with no handler, as a handler does after its clean-up,
// expects to run no further. Node has no event before `process.kill`, and a listener of ours would get the signal too late.

const { apply } = Reflect;

/** Calls `onSignal` with the signal's name, before `process.kill` sends a signal to this process or to its group. */
export function beforeSelfSignal(process: NodeJS.Process, onSignal: (signal: string) => void): void {
  const send = process.kill;
  function nameOf(given: unknown): string {
    if (typeof given !== "number") return `${given || "SIGTERM"}`;
    const { signals } = process.getBuiltinModule("os").constants;
    return Object.keys(signals).find((name) => Reflect.get(signals, name) === given) ?? "";
  }
  Reflect.set(process, "kill", function kill(pid: number, signal?: unknown): unknown {
    if (pid === 0 || Math.abs(pid) === process.pid) onSignal(nameOf(signal));
    return apply(send, process, [pid, signal]);
  });
}
