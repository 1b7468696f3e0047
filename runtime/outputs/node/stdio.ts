/** Node does this when SIGINT or SIGTERM ends it, but no longer once the signal has had a listener. */
export function restoreStdio(process: NodeJS.Process): void {
  try {
    const { stdin, stdout, stderr } = process;
    if (stdin.isRaw) stdin.setRawMode(false);
    for (const stream of [stdin, stdout, stderr]) Reflect.get(stream, "_handle")?.setBlocking?.(true);
  } catch {
    // The terminal has gone.
  }
}
