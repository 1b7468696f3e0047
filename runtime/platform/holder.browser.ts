/** A page cannot freeze its global object. */
export function holderOf(_key: symbol): object {
  return globalThis;
}
