/**
 * Computes once for each key, or just once if `compute` takes none.
 * An object is held weakly, so a fact about an item does not keep its file in memory.
 */
export function cached<Value, Key = void>(compute: (key: Key) => Value): (key: Key) => Value {
  const [ofObjects, ofStrings] = [new WeakMap<object, Value>(), new Map<Key, Value>()];
  return (key) => {
    const values = (typeof key === "object" ? ofObjects : ofStrings) as Map<Key, Value>;
    if (!values.has(key)) values.set(key, compute(key));
    return values.get(key) as Value;
  };
}
