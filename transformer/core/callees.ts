// Names for code that a report can show. They are made of identifiers alone, and so hold no argument and no literal.
import { type Item, is, type Source } from "./outline.ts";
import type { CallShape } from "./syntax.ts";

const MAX_KEYS = 3;

/** Only some parsers have a node for parentheses. */
export function unwrap<N>(source: Source<N>, node: N): N {
  const item = source.outline.byNode.get(node);
  return is(item, "group") && item.shape.inner.length === 1 ? unwrap(source, item.shape.inner[0]) : node;
}

/** The last names of a dotted path. If it starts at anything but a name, they keep their dot, and `base` is that start. */
function pathOf<N>(source: Source<N>, end: N): { name: string; base?: N } {
  const keys: string[] = [];
  for (let node = end; keys.length < MAX_KEYS; ) {
    const base = unwrap(source, node);
    const step = source.syntax.access(base);
    if (!step) return { name: keys.map((key) => `.${key}`).join(""), base };
    keys.unshift(step.key);
    if (step.object === undefined) break;
    node = step.object;
  }
  return { name: keys.join(".") };
}

/** The last names of what is called. A path that starts at anything but a name, as in a chain of calls, keeps its dot. */
export function calledName<N>(source: Source<N>, { target }: CallShape<N>): string {
  const called = source.outline.byNode.get(unwrap(source, target));
  return is(called, "call") ? calledName(source, called.shape) : pathOf(source, target).name;
}

/** As `calledName`, for any value. A chain of calls is named by its first and its last: `fetch.then`. It may be empty. */
export function valueName<N>(source: Source<N>, value: N): string {
  const names: string[] = [];
  let node: N | undefined = value;
  let item: Item<N> | undefined;
  while (node !== undefined) {
    item = source.outline.byNode.get(unwrap(source, node));
    const { name, base }: ReturnType<typeof pathOf<N>> = pathOf(source, is(item, "call") ? item.shape.target : node);
    const { start, end } = source.syntax.span(base ?? node);
    const isImport: boolean =
      base !== undefined && /^import(\(|$)/.test(source.text.slice(start, Math.min(end, start + 7)));
    names.push(isImport ? `import${name}` : name);
    node = base !== undefined && is(source.outline.byNode.get(base), "call") && !isImport ? base : undefined;
  }
  const [last = "", ...earlier] = names.filter(Boolean);
  const name = (earlier.at(-1) ?? "") + last;
  return name && is(item, "call") && item.shape.form === "new" ? `new ${name}` : name;
}
