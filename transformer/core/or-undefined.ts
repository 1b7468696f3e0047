/** Gives `undefined` if `work` throws. It is for a look-up that may fail, where the cause is of no use to the user. */
export function orUndefined<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
