// Node finds the names that an `import` may take from a CommonJS file by matching its text against a few shapes, two of
// which hold a function. Timing that function would hide the names, so `auto` leaves it alone.
import { type FunctionItem, type Item, is, type Source, textOf } from "./outline.ts";

const EXPORTS = /^(module\s*\.\s*)?exports$/;

export function isLexedByNode<N>(fn: FunctionItem<N>, source: Source<N>): boolean {
  const { outline, syntax } = source;

  /** `Object.defineProperty(exports, "name", { enumerable: true, get: function () { return from.name; } })` */
  function isGetter(member: Item<N> | undefined): boolean {
    const call = member?.parent?.parent;
    if (!is(call, "call") || call.shape.callee !== "Object.defineProperty") return false;
    const isNamedGet = member !== undefined && "name" in member.shape && member.shape.name === "get";
    const onlyReturns = fn.shape.statements?.length === 1 && is(outline.byNode.get(fn.shape.statements[0]), "return");
    return isNamedGet && onlyReturns && EXPORTS.test(textOf(source, call.shape.args[0]));
  }

  /** `Object.keys(from).forEach(function (key) { … exports[key] = from[key]; })` */
  function copiesKeys(call: Item<N> | undefined): boolean {
    const step = is(call, "call") ? syntax.access(call.shape.target) : undefined;
    const keys = step?.key === "forEach" && step.object !== undefined ? outline.byNode.get(step.object) : undefined;
    return is(keys, "call") && keys.shape.callee === "Object.keys" && /\bexports\b/.test(textOf(source, fn.node));
  }

  if (fn.shape.form === "method") return isGetter(fn);
  return fn.shape.form === "expression" && (isGetter(fn.parent) || copiesKeys(fn.parent));
}
