// Node 20 to 26. Node has no exit hook but a listener, which the program can see and remove, which counts towards its
// warning of too many listeners, and which later listeners follow. Node sets `process._exiting` before `emit` looks up the
// listeners in `process._events`, so a getter there can add a listener at the last moment.

/** Calls `onBegin` once, just before Node emits `exit`. Gives false if the process cannot be patched. */
export function whenExitBegins(process: NodeJS.Process, onBegin: () => void): boolean {
  // Another release may have made the same patch.
  const earlier = Reflect.getOwnPropertyDescriptor(process, "_events");
  let events: unknown = earlier?.value;
  let hasBegun = false;
  function get(): unknown {
    if (!hasBegun && Reflect.get(process, "_exiting")) {
      hasBegun = true;
      try {
        onBegin();
      } catch {
        // A frozen `process` takes a listener, and then throws.
      }
    }
    return earlier?.get ? earlier.get() : events;
  }
  function set(this: object, value: unknown): void {
    if (this !== process) Reflect.defineProperty(this, "_events", { value, writable: true, configurable: true });
    else if (earlier?.set) earlier.set.call(process, value);
    else events = value;
  }
  return earlier !== undefined && Reflect.defineProperty(process, "_events", { get, set });
}
