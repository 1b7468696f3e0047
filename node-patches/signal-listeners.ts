// Node 20 to 26. Node starts and stops catching a signal in its own listeners of `newListener` and `removeListener`. It
// has no event for that, and a further listener would show to the program. So each of Node's two is replaced by a wrapper.

type Listener = (event: string | symbol) => void;

const NAMES = { newListener: "startListeningIfSignal", removeListener: "stopListeningIfSignal" };

function nodesListener(process: NodeJS.EventEmitter, event: keyof typeof NAMES): Listener | undefined {
  return process.listeners(event).find(({ name }) => name === NAMES[event]) as Listener | undefined;
}

/** False in a worker, and for the copy of `process` that Jest gives to a test. */
export function catchesSignals(process: NodeJS.Process): boolean {
  return nodesListener(process, "newListener") !== undefined;
}

/** Calls `onChange` before a listener of any event is added, and after one has been removed. */
export function onListenerChange(
  process: NodeJS.EventEmitter,
  onChange: (event: string | symbol, isAdded: boolean) => void,
): void {
  for (const change of ["newListener", "removeListener"] as const) {
    const original = nodesListener(process, change);
    if (!original) continue;
    const wrappers = {
      [NAMES[change]](event: string | symbol): void {
        onChange(event, change === "newListener");
        original(event);
      },
    };
    process.prependListener(change, wrappers[NAMES[change]]).off(change, original);
  }
}
