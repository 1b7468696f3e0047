// Default row names: `load`, `Cart.add`, `Cart.get total`, `api.list`.
import { closest, type FunctionItem, type Item, is, type Outline } from "./outline.ts";
import { isMethod, resolve } from "./resolve.ts";
import type { BindingShape } from "./syntax.ts";
import type { Tag } from "./tags.ts";

export const ANONYMOUS = "(anonymous)";

/** For a member with a computed key: `[Symbol.iterator]`. A key that is no dotted name may hold a string, and is left out. */
export function computedName(dottedKey = "..."): string {
  return `[${dottedKey}]`;
}

/** Words and the marks of routes, events and V8's own names. It has no `//`, `../`, `?`, `=` or `user@`. */
const PLAIN_NAME = /^(?:[\p{ID_Continue}$#*:,<>()[\]{} -]|\.(?!\.\/)|\/(?!\/)|(?<!\w)@)*$/u;

/** A key in quotes names a function, as `"GET /users"` does, but may be data, as in `pools["postgres://…"] = …`. */
export function withoutDataKeys(name: string): string {
  return PLAIN_NAME.test(name) ? name : /^(?:[\w$]+\.)*/.exec(name)?.[0] + computedName();
}

function ownNameOf<N>({ shape }: Item<N>): string | undefined {
  return "name" in shape ? shape.name && withoutDataKeys(shape.name) : undefined;
}

/** Gives a function's name, and the offset whose line the report shows. */
export function createNamer<N>(
  outline: Outline<N>,
  tagged: Map<Item<N>, Tag>,
): (fn: FunctionItem<N>) => { name: string; at: number } {
  const bindings = new Map<Item<N>, Item<N, BindingShape<N>>>();
  for (const item of outline.items) {
    if (is(item, "binding")) for (const held of resolve(outline, item.node)) bindings.set(held, item);
  }

  function qualify(owner: Item<N> | undefined, member: string | undefined): string | undefined {
    const prefix = owner && nameOf(owner);
    return prefix && member !== undefined ? `${prefix}.${member}` : member;
  }

  function nameFrom(binding: Item<N, BindingShape<N>>, own: string | undefined): string | undefined {
    const { role } = binding.shape;
    const name = ownNameOf(binding);
    if (role === "member") return qualify(binding.parent, name);
    if (role === "export") return own ?? name;
    if (role === "variable" || name === undefined) return name;
    const owner = closest(binding, (item) => is(item, "class"));
    if (name.startsWith("this.")) return qualify(owner, name.slice("this.".length));
    return name.replace(/^(module\.)?exports(\.|$)|\.prototype(?=\.|$)/, "") || undefined;
  }

  function nameOf(item: Item<N>): string | undefined {
    const given = tagged.get(item)?.options.name;
    if (given !== undefined) return given;
    const own = ownNameOf(item);
    if (is(item, "function") && isMethod(item)) {
      const { form } = item.shape;
      return qualify(item.parent, form === "get" || form === "set" ? `${form} ${own}` : own);
    }
    const binding = bindings.get(item);
    return (binding && nameFrom(binding, own)) ?? own;
  }

  return (fn) => ({ name: nameOf(fn) || ANONYMOUS, at: (bindings.get(fn) ?? fn).shape.at });
}
