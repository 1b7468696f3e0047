// What `auto: "exported"` reaches.
import { enclosing, type Item, is, type Source } from "./outline.ts";
import { resolve } from "./resolve.ts";

export function isCommonJsExport<N>(item: Item<N>): boolean {
  if (!is(item, "binding")) return false;
  const { role, name } = item.shape;
  return role === "assignment"
    ? /^(module\.exports($|\.)|exports\.)/.test(name ?? "")
    : role === "export" && name === undefined;
}

/** The functions, classes and object literals that the file exports, where they are written or by name. */
export function exportedTargets<N>({ outline, syntax }: Source<N>): Item<N>[] {
  const targets: Item<N>[] = [];
  const locals = new Set<string | undefined>();
  const addLocal = (item: Item<N>): void => {
    const step = is(item, "binding") && item.shape.value !== undefined && syntax.access(item.shape.value);
    if (step && step.object === undefined) locals.add(step.key);
  };
  const add = (item: Item<N>): void => {
    addLocal(item);
    for (const target of resolve(outline, item.node)) {
      targets.push(target);
      // As in `module.exports = { load, save }`.
      if (is(target, "object")) target.children.forEach(addLocal);
    }
  };
  for (const item of outline.items) {
    if (is(item, "export-list")) for (const local of item.shape.locals) locals.add(local);
    else if (("exported" in item.shape && item.shape.exported) || isCommonJsExport(item)) add(item);
  }
  for (const item of outline.items) {
    const declares =
      is(item, "class") ||
      (is(item, "function") && item.shape.form === "declaration") ||
      (is(item, "binding") && item.shape.role === "variable");
    const name = "name" in item.shape ? item.shape.name : undefined;
    if (declares && locals.has(name) && !enclosing(item)) add(item);
  }
  return targets;
}
