// What a node stands for: the functions, classes and object literals that a tag on it would reach.
import { cached } from "./cached.ts";
import { closest, enclosing, type FunctionItem, hasBody, type Item, is, type Outline } from "./outline.ts";

export function resolve<N>(outline: Outline<N>, node: N | undefined): Item<N>[] {
  const item = node === undefined ? undefined : outline.byNode.get(node);
  if (is(item, "function")) return hasBody(item) ? [item] : ((implementationsIn(outline).get(item) ?? []) as Item<N>[]);
  switch (item?.shape.kind) {
    case "class":
    case "object":
      return [item];
    case "group":
      return item.shape.inner.flatMap((inner) => resolve(outline, inner));
    case "binding":
      return resolve(outline, item.shape.value);
    case "call": {
      if (item.shape.form !== "call") return [];
      const literals = item.shape.args.flatMap((arg) => resolve(outline, arg)).filter((each) => is(each, "function"));
      return literals.length === 1 ? literals : [];
    }
    default:
      return [];
  }
}

/** An overload signature stands for the function that ends its run of signatures. */
const implementationsIn = cached(({ items }: Outline<unknown>): Map<Item<unknown>, Item<unknown>[]> => {
  const implementations = new Map<Item<unknown>, Item<unknown>[]>();
  let next: FunctionItem<unknown> | undefined;
  for (const item of items.toReversed()) {
    // A signature's own types may hold accessors.
    if (!is(item, "function") || closest(item, (outer) => is(outer, "function") && !hasBody(outer))) continue;
    const { name, form } = item.shape;
    if (hasBody(item)) next = item;
    else if (next && name === next.shape.name && form === next.shape.form && enclosing(item) === enclosing(next))
      implementations.set(item, [next]);
    else next = undefined;
  }
  return implementations;
});

/** The functions that a tag on a class or object literal covers. */
export function membersOf<N>(outline: Outline<N>, owner: Item<N>): FunctionItem<N>[] {
  const members = owner.children.filter((child) =>
    is(child, "function") ? isMethod(child) && hasBody(child) : is(child, "binding") && child.shape.role === "member",
  );
  return members.flatMap((member) => resolve(outline, member.node)).filter((each) => is(each, "function"));
}

export function isMethod<N>({ shape }: FunctionItem<N>): boolean {
  return shape.form !== "declaration" && shape.form !== "expression" && shape.form !== "arrow";
}
