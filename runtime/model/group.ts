/** Groups items by a key, in order of first appearance. */
export function groupsByKey<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function groupsOf<Item>(items: Item[], keyOf: (item: Item) => string): Item[][] {
  return [...groupsByKey(items, keyOf).values()];
}
