// Node 20 to 26. Node does not announce that it has loaded a built-in module. To load one ahead of the program takes
// time, and uses up its warning. Node adds each built-in that it loads to `moduleLoadList`.

const { set } = Reflect;

/** Calls `onLoad` with the module's exports once it has been loaded, which may be now. */
export function whenBuiltInLoads<Exports>(
  process: NodeJS.Process,
  id: string,
  onLoad: (exports: Exports) => void,
): void {
  const list: string[] = Reflect.get(process, "moduleLoadList");
  const entry = `NativeModule ${id}`;
  const report = (): void => onLoad(process.getBuiltinModule(`node:${id}`) as Exports);
  function onAdd(target: object, index: string, name: unknown, receiver: unknown): boolean {
    const isSet = set(target, index, name, receiver);
    if (name === entry) report();
    return isSet;
  }
  if (list.includes(entry)) report();
  else Object.setPrototypeOf(list, new Proxy(Object.getPrototypeOf(list), { set: onAdd }));
}
