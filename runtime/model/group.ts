/** Groups rows by a key, in order of first appearance. */
export function groupsByKey<Item>(rows: Item[], keyOf: (row: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const row of rows) {
    const key = keyOf(row);
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  }
  return groups;
}

export function groupRows<Item>(rows: Item[], keyOf: (row: Item) => string): Item[][] {
  return [...groupsByKey(rows, keyOf).values()];
}
