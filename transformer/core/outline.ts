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

export interface Source<N> {
  text: string;
  root: N;
  outline: Outline<N>;
  syntax: Syntax<N>;
  /** Whether the front end's own compiler strips TypeScript's syntax, or an unknown one does later. Unset for JavaScript. */
  types?: "stripped" | "kept";
}

export function outlineOf<N>(root: N, syntax: Syntax<N>): Outline<N> {
  const items: Item<N>[] = [];
  const byNode = new Map<N, Item<N>>();
  walk<N, Item<N> | undefined>(root, syntax.forEachChild, undefined, (node, above) => {
    const parent = is(above, "function") && above.shape.key === node ? above.parent : above;
    // A `finally` block gets an item, so that what is in it can be told from the rest of its `try`.
    const isFinalizer = is(parent, "try") && parent.shape.finalizer === node;
    const shape: Shape<N> | undefined =
      syntax.describe(node) ?? (isFinalizer ? { kind: "group", inner: [] } : undefined);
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

/** The nearest item round this one, past parentheses and other groups. */
export function enclosing<N>(item: Item<N>): Item<N> | undefined {
  return closest(item, (outer) => !is(outer, "group"));
}

export function textOf<N>({ text, syntax }: Source<N>, node: N): string {
  const { start, end } = syntax.span(node);
  return text.slice(start, end);
}

/** What runs as part of a function's body, each item before those inside it. Of an inner function, that is its decorators. */
export function ownItems<N>(fn: FunctionItem<N>): Item<N>[] {
  const items = fn.children.filter((child) => !is(child, "decorator"));
  for (const item of items) {
    for (const child of item.children) if (!is(item, "function") || is(child, "decorator")) items.push(child);
  }
  return items;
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
