// Node 20 to 26. On SIGINT or SIGTERM, Node restores the terminal only if no listener was ever added for the signal. It
// has no public way to do that, and none to make a pipe blocking again.

/** Leaves raw mode, and makes the streams blocking. */
export function restoreStdio(process: NodeJS.Process): void {
  try {
    const { stdin, stdout, stderr } = process;
    if (stdin.isRaw) stdin.setRawMode(false);
    for (const stream of [stdin, stdout, stderr]) Reflect.get(stream, "_handle")?.setBlocking?.(true);
  } catch {
    // The terminal has gone.
  }
}
