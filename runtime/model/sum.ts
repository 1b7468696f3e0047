// Adding up one section of many snapshots. A sum takes them one at a time, and changes none of them.

export interface Sum<Part> {
  readonly total: Part;
  add(part: Part): unknown;
}

/** Adds up lists. Items with one key are combined, and stand where the first of them came. */
export class KeyedSum<Item> implements Sum<Item[]> {
  readonly total: Item[] = [];
  private readonly indexOfKey = new Map<string, number>();
  private readonly keyOf: (item: Item) => string;
  private readonly combine: (known: Item, added: Item) => Item;

  constructor(keyOf: (item: Item) => string, combine: (known: Item, added: Item) => Item) {
    this.keyOf = keyOf;
    this.combine = combine;
  }

  /** Gives the item's index in `total`. */
  addItem(item: Item): number {
    const key = this.keyOf(item);
    const index = this.indexOfKey.get(key) ?? this.total.length;
    this.indexOfKey.set(key, index);
    this.total[index] = index < this.total.length ? this.combine(this.total[index], item) : item;
    return index;
  }

  add(items: Item[]): number[] {
    return items.map((item) => this.addItem(item));
  }
}

/** Adds up trees by path. A tree is a list in which each item has the index of its parent, which stands before it. */
export class PathSum<Item extends { parent: number | null }> extends KeyedSum<Item> {
  constructor(keyOf: (item: Item) => string, combine: (known: Item, added: Item) => Item) {
    super((item) => item.parent + keyOf(item), combine);
  }

  /** Gives each item's index in `total`. */
  override add(tree: Item[]): number[] {
    const movedTo: number[] = [];
    for (const item of tree) {
      const parent = item.parent === null ? null : movedTo[item.parent];
      if (parent === undefined) throw new TypeError("ts-timed: a node or a frame stands before its parent");
      movedTo.push(this.addItem({ ...item, parent }));
    }
    return movedTo;
  }
}
