/**
 * The process, in Node, Bun and Deno. Built-in modules come from its `getBuiltinModule`, never from an import:
 * each loads only when needed, and a bundler finds nothing to polyfill.
 */
export const node: NodeJS.Process | undefined =
  typeof globalThis.process?.getBuiltinModule === "function" ? globalThis.process : undefined;

/** False in Bun, Deno and workerd, which imitate Node. workerd names no version of libuv. */
export const isNodeItself: boolean = Boolean(node?.versions?.uv) && !node?.versions.bun && !node?.versions.deno;

const getBuiltinModule = node?.getBuiltinModule;

export const builtin = ((id: string) => getBuiltinModule?.call(node, id)) as NodeJS.Process["getBuiltinModule"];

/** Loading `worker_threads` takes 3 ms. Node replaces `abort` in a worker, so that name shows the main thread for free. */
export function isWorkerThread(): boolean {
  if (!node) return false;
  const isNodesMain = !node.versions?.bun && !node.versions?.deno && node.abort?.name === "abort";
  return !isNodesMain && !builtin("worker_threads").isMainThread;
}

export function env(name: string): string | undefined {
  try {
    return globalThis.process?.env[name];
  } catch {
    return undefined; // Deno without --allow-env.
  }
}

/** The test libraries' stubs carry `mock` or `restore`, and a hand-written one seldom has the function's name. */
function isStub(value: unknown, name: string): boolean {
  return typeof value !== "function" || value.name !== name || Reflect.get(value, "mock") || "restore" in value;
}

/**
 * Copies functions from a module, so that a test that stubs them later does not reach the runtime.
 * If a function is a stub already, the copy switches to the real function once the test has restored that.
 */
/* @__NO_SIDE_EFFECTS__ */
export function capture<Module, Name extends keyof Module & string>(module: Module, names: Name[]): Pick<Module, Name> {
  const captured = {} as Pick<Module, Name>;
  for (const name of names) {
    const atLoad = module?.[name];
    const get = (): unknown => (isStub(module?.[name], name) ? atLoad : module[name]);
    Object.defineProperty(captured, name, isStub(atLoad, name) ? { get } : { value: atLoad });
  }
  return captured;
}
