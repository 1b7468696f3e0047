// Where a callback stands, for a row whose name does not say: `rows.reduce in total`, `app.get "/orders"`.
import { calledName, unwrap } from "./callees.ts";
import { ANONYMOUS } from "./names.ts";
import { enclosing, type FunctionItem, type Item, is, type Source } from "./outline.ts";
import { createSubjectFinder } from "./subjects.ts";
import type { CallShape } from "./syntax.ts";

export function createContextFinder<N>(
  source: Source<N>,
  nameOf: (fn: FunctionItem<N>) => string,
): (fn: FunctionItem<N>) => string | undefined {
  const { syntax } = source;
  const subjectOf = createSubjectFinder(source);

  /** The call that a function is passed to. */
  function receiverOf(fn: FunctionItem<N>): CallShape<N> | undefined {
    const outer = enclosing(fn);
    return is(outer, "call") && fn.shape.at >= syntax.span(outer.shape.target).end ? outer.shape : undefined;
  }

  function describeCall(call: CallShape<N>, subject?: string): string {
    return [call.form === "new" && "new", calledName(source, call) || "callback", subject].filter(Boolean).join(" ");
  }

  /** The nearest function round this one that a reader could find. */
  function ownerOf(fn: Item<N>): string | undefined {
    for (let outer = fn.parent; outer; outer = outer.parent) {
      if (!is(outer, "function")) continue;
      if (nameOf(outer) !== ANONYMOUS) return nameOf(outer);
      const call = receiverOf(outer);
      const subject = call && subjectOf(outer, call);
      if (subject) return describeCall(call, subject);
    }
    return undefined;
  }

  function roleOf(fn: FunctionItem<N>): string | undefined {
    const outer = enclosing(fn);
    if (is(outer, "call")) return "IIFE";
    if (is(outer, "attribute")) return outer.shape.attribute;
    const isResult =
      is(outer, "function") && outer.shape.expression && unwrap(source, outer.shape.expression) === fn.node;
    return isResult || is(outer, "return") ? "returned" : undefined;
  }

  return (fn) => {
    const call = receiverOf(fn);
    const subject = call && subjectOf(fn, call);
    if (subject) return describeCall(call, subject);
    if (!call && nameOf(fn) !== ANONYMOUS) return undefined;
    const owner = ownerOf(fn);
    return [call ? describeCall(call) : roleOf(fn), owner && `in ${owner}`].filter(Boolean).join(" ") || undefined;
  };
}
