// Node 22.5 to 26. `node:sqlite` announces neither that it has been loaded nor that a database has been opened, and to
// load it ahead of the program would use up its warning. Node adds each built-in that it loads to `moduleLoadList`.

const { defineProperty, set } = Reflect;

/** A program calls one of these before any statement runs. */
const FIRST_METHODS = ["exec", "prepare", "createTagStore"];

/** A getter adds no frame to the stack trace of a statement's error. */
function watchMethods(prototype: object, onUse: () => void): void {
  for (const name of FIRST_METHODS.filter((each) => each in prototype)) {
    const method = Object.getOwnPropertyDescriptor(prototype, name) as PropertyDescriptor;
    defineProperty(prototype, name, {
      get() {
        onUse();
        return method.value;
      },
      set(this: object, value: unknown) {
        defineProperty(this, name, { ...method, value });
      },
    });
  }
}

/** Calls `onUse` before `node:sqlite` runs a statement. A database in memory counts too, since it can attach a file. */
export function beforeSqliteUse(process: NodeJS.Process, onUse: () => void): void {
  const list: string[] = Reflect.get(process, "moduleLoadList");
  const arrays = Object.getPrototypeOf(list);
  function onAdd(target: object, index: string, name: unknown, receiver: unknown): boolean {
    const isSet = set(target, index, name, receiver);
    if (name !== "NativeModule sqlite") return isSet;
    Object.setPrototypeOf(list, arrays);
    watchMethods(Reflect.get(process.getBuiltinModule("node:sqlite") as object, "DatabaseSync").prototype, onUse);
    return isSet;
  }
  if (Number.parseInt(process.versions.node, 10) >= 22) Object.setPrototypeOf(list, new Proxy(arrays, { set: onAdd }));
}
