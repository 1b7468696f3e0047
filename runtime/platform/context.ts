// Before Node 24, `AsyncLocalStorage` keeps its store in a property of each promise. `console.log` prints that property,
// and setting it throws on a frozen promise. So there the store is kept in a private field, by the same public hook.
import type { AsyncContext } from "./context.browser.ts";
import { FieldTarget } from "./field-target.ts";
import { builtin } from "./node.ts";

/** Gives the store of the code that is running in the scope with this id, where that is known with no `enterWith`. */
type Known<Store> = (scopeId: number) => Store | undefined;

function createHookedContext<Store>(known?: Known<Store>): AsyncContext<Store> {
  const { createHook, executionAsyncId, executionAsyncResource } = builtin("async_hooks");
  class Carrier extends FieldTarget {
    #store: Store | undefined;
    static get(resource: object): Store | undefined {
      return #store in resource ? resource.#store : undefined;
    }
    static set(resource: object, store: Store | undefined): void {
      if (#store in resource) resource.#store = store;
      else if (store !== undefined) new Carrier(resource).#store = store;
    }
  }
  let resources = 0;
  let isEnabled = false;
  const getStore = (): Store | undefined => (isEnabled ? Carrier.get(executionAsyncResource()) : undefined);
  const hook = createHook({
    init(_id, type, _triggerId, resource) {
      resources++;
      const store = known?.(executionAsyncId()) ?? getStore();
      // A promise is new, but a timer may be used again.
      if (store !== undefined || type !== "PROMISE") Carrier.set(resource, store);
    },
  });
  function enable(isWanted: boolean): void {
    if (isWanted !== isEnabled) hook[isWanted ? "enable" : "disable"]();
    isEnabled = isWanted;
  }
  function enterWith(store: Store | undefined): void {
    enable(true);
    Carrier.set(executionAsyncResource(), store);
  }
  function run(store: Store, task: () => void): void {
    const outer = getStore();
    enterWith(store);
    try {
      task();
    } finally {
      Carrier.set(executionAsyncResource(), outer);
    }
  }
  enable(known !== undefined);
  const controls = { disable: () => enable(false), resources: () => resources, scopeId: executionAsyncId };
  return { getStore, enterWith, run, hook: controls };
}

export function createAsyncContext<Store>(known?: Known<Store>): AsyncContext<Store> | undefined {
  const Storage = builtin("async_hooks")?.AsyncLocalStorage;
  const storage = Storage && (new Storage<Store>() as AsyncContext<Store>);
  return storage && "kResourceStore" in storage ? createHookedContext(known) : storage;
}
