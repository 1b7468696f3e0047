/** Leaves raw mode, and makes the streams blocking. Node does so on SIGINT or SIGTERM only if no listener was ever added. */
export function restoreStdio(process: NodeJS.Process): void {
  try {
    const { stdin, stdout, stderr } = process;
    if (stdin.isRaw) stdin.setRawMode(false);
    for (const stream of [stdin, stdout, stderr]) Reflect.get(stream, "_handle")?.setBlocking?.(true);
  } catch {
    // The terminal has gone.
  }
}
