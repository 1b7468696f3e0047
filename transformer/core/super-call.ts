// TypeScript's parameter properties and fields are set right after `super()`. Oxc finds that call only if it is a
// statement of the constructor itself, and otherwise sets them first, which throws. So there it stays outside our `try`.
// The clock still starts before it. A front end whose own compiler strips the types finds it inside the `try`.
import { is } from "./outline.ts";
import { firstEnclosable } from "./scopes.ts";
import type { TimedFunction } from "./timed-function.ts";

/** How many of a constructor's statements have to stay before the `try`. */
export function countBeforeTry<N>(timed: TimedFunction<N>): number {
  const { fn, types, outline } = timed;
  const { form, statements = [], hasParameterProperties } = fn.shape;
  if (form !== "constructor" || types === "stripped") return 0;
  const setsFields = fn.parent?.children.some((member) => is(member, "binding") && member.shape.value !== undefined);
  if (!hasParameterProperties && !(setsFields && types === "kept")) return 0;
  const superAt = statements.findIndex((node) => {
    let item = outline.byNode.get(node);
    while (is(item, "group")) item = item.children[0];
    return is(item, "call") && item.shape.callee === "super";
  });
  return superAt < 0 ? 0 : firstEnclosable(timed, statements, superAt + 1);
}
