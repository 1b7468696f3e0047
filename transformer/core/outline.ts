// The nodes that matter, as a tree that is the same for every front end.
import type { FunctionShape, Pattern, Shape, Syntax } from "./syntax.ts";
import { walk } from "./walk.ts";

export interface Item<N, S extends Shape<N> = Shape<N>> {
  node: N;
  shape: S;
  parent: Item<N> | undefined;
  children: Item<N>[];
  /** Its place in `Outline.items`. */
  index: number;
}

export type FunctionItem<N> = Item<N, FunctionShape<N>>;

export interface Outline<N> {
  /** In source order, so each item comes before those inside it. */
  items: Item<N>[];
  byNode: Map<N, Item<N>>;
}

export function outlineOf<N>(root: N, syntax: Syntax<N>): Outline<N> {
  const items: Item<N>[] = [];
  const byNode = new Map<N, Item<N>>();
  walk<N, Item<N> | undefined>(root, syntax.forEachChild, undefined, (node, parent) => {
    // A `finally` block gets an item, so that what is in it can be told from the rest of its `try`.
    const isFinalizer = is(parent, "try") && parent.shape.finalizer === node;
    const shape: Shape<N> | undefined = isFinalizer ? { kind: "group", inner: [] } : syntax.describe(node);
    if (!shape) return parent;
    const item = { node, shape, parent, children: [], index: items.length };
    parent?.children.push(item);
    items.push(item);
    byNode.set(node, item);
    return item;
  });
  return { items, byNode };
}

export function is<N, Kind extends Shape<N>["kind"]>(
  item: Item<N> | undefined,
  kind: Kind,
): item is Item<N, Extract<Shape<N>, { kind: Kind }>> {
  return item?.shape.kind === kind;
}

export function hasBody<N>({ shape }: FunctionItem<N>): boolean {
  return shape.statements !== undefined || shape.expression !== undefined;
}

export function closest<N>(item: Item<N>, test: (ancestor: Item<N>) => boolean): Item<N> | undefined {
  let ancestor = item.parent;
  while (ancestor && !test(ancestor)) ancestor = ancestor.parent;
  return ancestor;
}

export function boundNames(pattern: Pattern | undefined): string[] {
  switch (pattern?.kind) {
    case "name":
      return [pattern.name];
    case "rest":
      return boundNames(pattern.of);
    case "array":
      return pattern.elements.flatMap(boundNames);
    case "object":
      return pattern.properties.flatMap(({ value }) => boundNames(value));
    default:
      return [];
  }
}
