/**
 * The process, in Node, Bun and Deno. Built-in modules come from its `getBuiltinModule`, never from an import:
 * each loads only when needed, and a bundler finds nothing to polyfill.
 */
export const node: NodeJS.Process | undefined =
  typeof globalThis.process?.getBuiltinModule === "function" ? globalThis.process : undefined;

export const builtin = ((id: string) => node?.getBuiltinModule(id)) as NodeJS.Process["getBuiltinModule"];

export function env(name: string): string | undefined {
  try {
    return globalThis.process?.env[name];
  } catch {
    return undefined; // Deno without --allow-env.
  }
}

const PATIENCE_MS = 5000;

/** Writes all of `text` before it returns, so that it works in an exit handler and fails by throwing. */
export function writeFully(fd: number, text: string, position: number | null = null): void {
  const bytes = new TextEncoder().encode(text);
  let waitedMs = 0;
  for (let done = 0; done < bytes.length; ) {
    try {
      done += builtin("fs").writeSync(fd, bytes, done, bytes.length - done, position === null ? null : position + done);
      waitedMs = 0;
    } catch (error) {
      // Node makes pipes non-blocking, so a slow reader shows as EAGAIN.
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN" || waitedMs++ > PATIENCE_MS) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
