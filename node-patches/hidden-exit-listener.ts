// Node 20 to 26. Node has no exit hook but a listener, which the program can see, and which counts towards its warning
// of too many listeners. Node sets `process._exiting` and then looks up `process.emit`, so a getter can add the listener.

/** Calls `onBegin` once, just before Node emits `exit`. */
export function whenExitBegins(process: NodeJS.Process, onBegin: () => void): void {
  const { get: read, getPrototypeOf } = Reflect;
  let assigned: unknown = Object.hasOwn(process, "emit") ? process.emit : undefined;
  let hasBegun = false;
  Reflect.defineProperty(process, "emit", {
    configurable: true,
    get() {
      if (!hasBegun && read(process, "_exiting")) {
        hasBegun = true;
        onBegin();
      }
      return assigned ?? read(getPrototypeOf(process) as object, "emit");
    },
    set(emit) {
      assigned = emit;
    },
  });
}
