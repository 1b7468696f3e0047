/** A value that follows work across `await`, timers and callbacks: a part of `AsyncLocalStorage`. */
export interface AsyncContext<Store> {
  run(store: Store, task: () => void): void;
  enterWith(store: Store | undefined): void;
  getStore(): Store | undefined;
  /** Only where the context slows every promise until it is disabled. `resources` counts the async work begun so far. */
  hook?: { disable(): void; resources(): number; scopeId(): number };
}

export function createAsyncContext(): undefined {}
