// Node 20 to 26, Bun and Deno, for the output word `signals` where no thread can take signals. A signal reaches its
// listener only when the event loop turns, so one that came during the program's last synchronous work would be lost.
// A `beforeExit` listener could ask for that turn, but the program's own listeners would then run twice.

/** Calls `turnLoop` before each `beforeExit`. If that gives true, the event waits until the loop has turned. */
export function delayBeforeExit(process: NodeJS.EventEmitter, turnLoop: () => boolean): void {
  const { emit } = process;
  let hasTurned = false;
  process.emit = function (this: unknown, ...args): boolean {
    if (args[0] !== "beforeExit") return emit.apply(this, args);
    hasTurned = !hasTurned && turnLoop();
    return !hasTurned && emit.apply(this, args);
  };
}
