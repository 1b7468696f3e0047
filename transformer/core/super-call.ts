// TypeScript's parameter properties and fields are set right after `super()`. Oxc finds that call only if it is a
// statement of the constructor itself, and otherwise sets them first, which throws. So there it stays outside our `try`.
// The clock still starts before it. A front end whose own compiler strips the types finds it inside the `try`.
import type { Body } from "./body.ts";
import { type FunctionItem, is, type Source } from "./outline.ts";
import { firstEnclosable } from "./scopes.ts";

/** How many of a constructor's statements have to stay before the `try`. */
export function countBeforeTry<N>(fn: FunctionItem<N>, body: Body<N>, source: Source<N>): number {
  const { form, statements = [], hasParameterProperties } = fn.shape;
  if (form !== "constructor" || source.types === "stripped") return 0;
  const setsFields = fn.parent?.children.some((member) => is(member, "binding") && member.shape.value !== undefined);
  if (!hasParameterProperties && !(setsFields && source.types === "kept")) return 0;
  const superAt = statements.findIndex((node) => {
    let item = source.outline.byNode.get(node);
    while (is(item, "group")) item = item.children[0];
    return is(item, "call") && item.shape.callee === "super";
  });
  if (superAt < 0) return 0;
  return firstEnclosable(source, statements, superAt + 1, body.clashing);
}
