// What the rewrite has to know about a function's body.
import { cached } from "./cached.ts";
import { boundNames, type FunctionItem, hasBody, type Item, is, type Source } from "./outline.ts";
import { nodesIn } from "./walk.ts";

export interface Body<N> {
  returns: { node: N; value: N | undefined }[];
  /** A `return` may be called off, by a jump out of a `finally` or by a `catch` of an error from its clean-up. */
  mayCancelReturn: boolean;
  /** A `with` object could catch the assignment that a `return` becomes. */
  returnsInWith: boolean;
  /** The `finally` blocks that hold a `return`, inner ones first. */
  finalizers: N[];
  callsSuper: boolean;
  /** It has a `using` declaration. */
  disposes: boolean;
  /** Function declarations that would mean something else, or be an error, once the body is a block, with their names. */
  clashing: Map<N, string>;
}

export function analyseBody<N>({ text, outline, syntax }: Source<N>, fn: FunctionItem<N>): Body<N> {
  const body: Body<N> = {
    returns: [],
    mayCancelReturn: false,
    returnsInWith: false,
    finalizers: [],
    callsSuper: false,
    disposes: false,
    clashing: new Map(),
  };
  const finalizers = new Set<Item<N>>();
  const taken = new Set([...fn.shape.params.flatMap(boundNames), "arguments"]);
  const declared = new Set<string>();
  let callsEval = false;

  const finalizerMayJump = cached(({ shape }: Item<N>): boolean => {
    if (shape.kind !== "try" || shape.finalizer === undefined) return false;
    const { start, end } = syntax.span(shape.finalizer);
    return start < 0 || /\b(break|continue)\b/.test(text.slice(start, end));
  });
  const own = nodesIn<Item<N>>(fn, (item, visit) => {
    if (item === fn || !(is(item, "function") || is(item, "class"))) item.children.forEach(visit);
  });
  for (const item of own) {
    const { shape } = item;
    if (shape.kind === "group") {
      for (const name of shape.vars?.flatMap(boundNames) ?? []) taken.add(name);
      body.disposes ||= shape.using !== undefined;
    } else if (shape.kind === "call") {
      callsEval ||= shape.callee === "eval";
      body.callsSuper ||= shape.callee === "super";
    } else if (item !== fn && is(item, "function") && item.shape.form === "declaration" && hasBody(item)) {
      const name = item.shape.name ?? "";
      (declared.has(name) ? taken : declared).add(name);
    } else if (shape.kind === "return") {
      body.returns.push({ node: item.node, value: shape.value });
      let cleansUp = body.disposes;
      for (let outer = item.parent; outer && outer !== fn; outer = outer.parent) {
        body.returnsInWith ||= outer.shape.kind === "with";
        const finalizer = is(outer, "try") ? outer.shape.finalizer : undefined;
        body.mayCancelReturn ||= (cleansUp && is(outer, "try")) || finalizerMayJump(outer);
        cleansUp ||= finalizer !== undefined || is(outer, "loop");
        if (is(outer.parent, "try") && outer.parent.shape.finalizer === outer.node) finalizers.add(outer);
      }
    }
  }

  body.finalizers = [...finalizers].sort((a, b) => b.index - a.index).map(({ node }) => node);
  for (const node of fn.shape.statements ?? []) {
    const item = outline.byNode.get(node);
    if (!is(item, "function") || !hasBody(item) || item.shape.name === undefined) continue;
    // Direct `eval` can declare a `var` of any name.
    if (callsEval || taken.has(item.shape.name)) body.clashing.set(node, item.shape.name);
  }
  return body;
}
