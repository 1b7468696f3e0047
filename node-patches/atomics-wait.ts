// Node 20 to 26. V8 gives `Atomics.wait` no frame in a profile, and Node does not count it as idle time.

const { apply } = Reflect;

/** The name of the frame that stands for the wait, in a profile and on the stack. */
export const WAIT_FRAME = "sleepInAtomicsWait";

/** Calls `onChange` as each wait begins and as it ends. */
export function aroundAtomicsWait(atomics: Atomics, onChange: (isWaiting: boolean) => void): void {
  function sleepInAtomicsWait(wait: Atomics["wait"], receiver: unknown, args: unknown[]): unknown {
    onChange(true);
    try {
      return apply(wait, receiver, args);
    } finally {
      onChange(false);
    }
  }
  Reflect.set(atomics, "wait", new Proxy(atomics.wait, { apply: sleepInAtomicsWait }));
}
