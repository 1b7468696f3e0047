// Where a callback stands, for a row whose name does not say: `rows.reduce in total`, `app.get "/orders"`.
import { ANONYMOUS } from "./names.ts";
import { closest, type FunctionItem, type Item, is, type Source } from "./outline.ts";
import type { CallShape } from "./syntax.ts";

const MAX_KEYS = 3;
const MAX_QUOTED = 40;
const STRING = /^(["'`])((?:(?!\1)[^\\]|\\.)*)\1$/;

export function createContextFinder<N>(
  { text, outline, syntax }: Source<N>,
  nameOf: (fn: FunctionItem<N>) => string,
): (fn: FunctionItem<N>) => string | undefined {
  /** Only some parsers have a node for parentheses. */
  function unwrap(node: N): N {
    const item = outline.byNode.get(node);
    return is(item, "group") && item.shape.inner.length === 1 ? unwrap(item.shape.inner[0]) : node;
  }

  /** The last names of what is called. A path that starts at anything but a name, as in a chain of calls, keeps its dot. */
  function calledName({ target }: CallShape<N>): string {
    const called = outline.byNode.get(unwrap(target));
    if (is(called, "call")) return calledName(called.shape);
    const keys: string[] = [];
    for (let node = target; keys.length < MAX_KEYS; ) {
      const step = syntax.access(unwrap(node));
      if (!step) return keys.map((key) => `.${key}`).join("");
      keys.unshift(step.key);
      if (step.object === undefined) break;
      node = step.object;
    }
    return keys.join(".");
  }

  /** A string in first place is a route, an event or the name of a test. */
  function subjectOf({ args }: CallShape<N>): string | undefined {
    if (args.length === 0) return undefined;
    const { start, end } = syntax.span(unwrap(args[0]));
    const quoted = STRING.exec(text.slice(start, Math.min(end, start + 1000)))?.[2];
    if (quoted === undefined) return undefined;
    const characters = [...quoted.replace(/\s+/g, " ")];
    return `"${characters.slice(0, MAX_QUOTED).join("")}${characters.length > MAX_QUOTED ? "..." : ""}"`;
  }

  const holderOf = (fn: Item<N>): Item<N> | undefined => closest(fn, (outer) => !is(outer, "group"));

  /** The call that a function is passed to. */
  function receiverOf(fn: FunctionItem<N>): CallShape<N> | undefined {
    const holder = holderOf(fn);
    return is(holder, "call") && fn.shape.at >= syntax.span(holder.shape.target).end ? holder.shape : undefined;
  }

  function describeCall(call: CallShape<N>): string {
    return [call.form === "new" && "new", calledName(call) || "callback", subjectOf(call)].filter(Boolean).join(" ");
  }

  /** The nearest function round this one that a reader could find. */
  function ownerOf(fn: Item<N>): string | undefined {
    for (let outer = fn.parent; outer; outer = outer.parent) {
      if (!is(outer, "function")) continue;
      if (nameOf(outer) !== ANONYMOUS) return nameOf(outer);
      const call = receiverOf(outer);
      if (call && subjectOf(call)) return describeCall(call);
    }
    return undefined;
  }

  function roleOf(fn: FunctionItem<N>): string | undefined {
    const holder = holderOf(fn);
    if (is(holder, "call")) return "IIFE";
    if (is(holder, "attribute")) return holder.shape.attribute;
    const isResult = is(holder, "function") && holder.shape.expression && unwrap(holder.shape.expression) === fn.node;
    return isResult || is(holder, "return") ? "returned" : undefined;
  }

  return (fn) => {
    const call = receiverOf(fn);
    if (call && subjectOf(call)) return describeCall(call);
    if (!call && nameOf(fn) !== ANONYMOUS) return undefined;
    const owner = ownerOf(fn);
    return [call ? describeCall(call) : roleOf(fn), owner && `in ${owner}`].filter(Boolean).join(" ") || undefined;
  };
}
