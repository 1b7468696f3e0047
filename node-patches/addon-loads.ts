// Node 20 to 26. Module hooks do not see a native addon that `process.dlopen` loads, and Node has no event for it.

const { apply } = Reflect;

/** Calls `onLoad` with an addon's path, before the addon is loaded. */
export function beforeAddonLoad(process: NodeJS.Process, onLoad: (file: string) => void): void {
  const load = process.dlopen;
  process.dlopen = function dlopen(...args): void {
    onLoad(String(args[1]));
    apply(load, process, args);
  };
}
