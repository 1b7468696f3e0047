// What the runtime needs from its surroundings, using only what every JavaScript engine has.
// The browser build puts each `x.browser.ts` in the place of its `x.ts`.

export interface Terminal {
  width: number;
  color: boolean;
}

export const seeMoreHint = "Run tsTimed.report() for the table.";

export function realPerformance(): typeof performance {
  return performance;
}

export function isPromise(value: unknown): value is Promise<unknown> {
  try {
    return value instanceof Promise;
  } catch {
    return false; // A revoked Proxy.
  }
}

export function print(text: string): void {
  try {
    console.log("%s", text);
  } catch {
    // A broken console must not reach the timed code.
  }
}

export function terminal(): Terminal {
  return { width: Infinity, color: false };
}

/** Tells code that runs on behalf of a sink from the program's own, across `await`. */
export interface SinkContext {
  run<T>(store: true, task: () => T): T;
  getStore(): true | undefined;
  disable(): void;
}

export function createSinkContext(): SinkContext | undefined {
  return undefined;
}

/** Names this thread if it is one of several that run the program. */
export function threadName(): string | undefined {
  return undefined;
}
