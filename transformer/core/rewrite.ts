// The edits that time one function from inside its own body:
//
//   var call = site.enter(), ok, result;
//   try { body: { ...; result = x; break body; ... } ok = true; } finally { site.exit(call, ok, result); }
//   return result;
//
// A `catch` would be simpler, but Node prints the line of the last `throw` on a crash, and that has to be the user's.
import { analyseBody, type Body, lendsName, type Return } from "./body.ts";
import type { Identifiers } from "./identifiers.ts";
import type { FunctionItem, Outline } from "./outline.ts";
import type { Selected } from "./select.ts";
import type { Edit, Syntax } from "./syntax.ts";
import { walk } from "./walk.ts";

interface Job<N> extends Selected<N> {
  body: Body<N>;
  ids: Identifiers;
  syntax: Syntax<N>;
}

/** What stands round the user's statements inside the `try`, what follows the `try`, and the edits within. */
interface Strategy<N> {
  open: string;
  close: string;
  tail: string;
  edits: Edit<N>[];
}

function storeResult(ids: Identifiers, lends: boolean): [before: string, after: string] {
  return lends ? [`${ids.local("result")} = ((value) => value)(`, ")"] : [`${ids.local("result")} = `, ""];
}

/** A bare `return` keeps the `this` that an ES5 class puts there, which `return undefined` would lose. */
function returnResult<N>({ fn, ids }: Job<N>): string {
  const result = ids.local("result");
  return fn.shape.form === "constructor" ? `if (${result} !== void 0) return ${result};` : `return ${result};`;
}

/** Turns `return x` into "store x and leave the block", so that the code after the block runs only on success. */
function divertReturns<N>({ body, ids }: Job<N>, returns: Return<N>[], last: N | undefined): Edit<N>[] {
  const result = ids.local("result");
  const edits = returns.map(({ node, hasValue, lendsName }): Edit<N> => {
    const [before, after] = hasValue ? storeResult(ids, lendsName) : [`${result} = void 0`, ""];
    if (node === last) return { kind: "return", node, before, after: `${after};` };
    return { kind: "return", node, before: `{ ${before}`, after: `${after}; break ${ids.local("body")}; }` };
  });
  // A `return` that is called off inside a `finally` must not replace the one in progress.
  for (const [index, node] of body.finalizers.entries()) {
    const saved = ids.local(`saved${index + 1}`);
    edits.push({ kind: "statement", node, before: `{ var ${saved} = ${result}; `, after: ` ${result} = ${saved}; }` });
  }
  return edits;
}

/**
 * An async function is not done until its result settles. `return promise` takes two ticks before it does; one
 * `await 0` and one `await promise` take the same two, and keep the callers in async stack traces.
 */
function awaitResult(ids: Identifiers): string {
  const [call, result, pending] = ["call", "result", "pending"].map(ids.local);
  return (
    `var ${pending} = ${call} === 0 ? void 0 : ${ids.global("runtime")}.pending(${result}); ` +
    `if (${pending} !== void 0) { if (${pending} === ${result}) await 0; ${result} = await ${pending}; } `
  );
}

function succeed<N>(job: Job<N>, hasValue: boolean): Pick<Strategy<N>, "close" | "tail"> {
  const waits = hasValue && job.fn.shape.async ? awaitResult(job.ids) : "";
  return { close: `${waits}${job.ids.local("ok")} = true;`, tail: hasValue ? returnResult(job) : "" };
}

function forExpression<N>(job: Job<N>, lends: boolean): Strategy<N> {
  const [before, after] = storeResult(job.ids, lends);
  const { close, tail } = succeed(job, true);
  return { open: before, close: `${after}; ${close}`, tail, edits: [] };
}

function forBlock<N>(job: Job<N>, hoists: string): Strategy<N> {
  const { body, ids, fn } = job;
  const last = fn.shape.statements?.at(-1);
  const endsInReturn = body.returns.some(({ node }) => node === last);
  const hasValue = body.returns.some((each) => each.hasValue);
  const { close, tail } = succeed(job, hasValue);
  const forget = hasValue && body.returnsInTry && !endsInReturn ? ` ${ids.local("result")} = void 0;` : "";
  // The block is there even with no label, so that `using` has disposed before the call counts as a success.
  const label = body.returns.some(({ node }) => node !== last) ? `${ids.local("body")}: ` : "";
  // Compiling `await` for ES5, TypeScript takes a block's label for that of any loop in it, unless a `switch` is between.
  const [open, end] = label && fn.shape.async ? ["switch (0) { default: {", "} }"] : ["{", "}"];
  return {
    open: `${label}${open} ${hoists}`,
    close: `;${forget} ${end} ${close}`,
    tail,
    edits: divertReturns(job, body.returns, last),
  };
}

/**
 * Compilers put fields and parameter properties after a `super()` that they find through `try`, but not through a
 * block or a label. So the statements stay where they are, and each that holds a `return` gets its own labels.
 */
function forDerivedConstructor<N>(job: Job<N>, hoists: string): Strategy<N> {
  const { body, ids, fn, syntax } = job;
  const [ok, next, label] = ["ok", "next", "body"].map(ids.local);
  const edits = divertReturns(job, body.returns, undefined);
  const returns = new Set(body.returns.map(({ node }) => node));
  for (const node of fn.shape.statements ?? []) {
    let holdsReturn = false;
    walk<N, void>(node, syntax.forEachChild, undefined, (inner) => {
      holdsReturn ||= returns.has(inner);
    });
    const after = `; break ${next}; } ${ok} = true; ${returnResult(job)} return; }`;
    if (holdsReturn) edits.push({ kind: "statement", node, before: `${next}: { ${label}: { `, after });
  }
  return { open: hoists, close: `; ${ok} = true;`, tail: "", edits };
}

/** Leaves each `return` in place. Only a `catch` can tell a generator's early close from a throw. */
function withCatch<N>({ body, ids, options }: Job<N>, hoists: string): Strategy<N> {
  const captured = options.capture && !body.returnsInWith ? body.returns.filter(({ hasValue }) => hasValue) : [];
  const edits = captured.map(({ node, lendsName }): Edit<N> => {
    const [before, after] = storeResult(ids, lendsName);
    return { kind: "return", node, before: `return ${before}`, after: `${after};` };
  });
  return { open: hoists, close: ";", tail: "", edits };
}

/** A declaration that cannot stand in a block becomes an assignment, in a function that is called first. */
function hoistClashing<N>({ body, ids }: Job<N>): { edits: Edit<N>[]; calls: string } {
  const hoister = (index: number): string => ids.local(`hoist${index + 1}`);
  return {
    edits: body.clashing.map(({ node, name }, index) => ({
      kind: "declaration",
      node,
      // `arguments` would be the hoisting function's own, so that one name is assigned by the caller.
      before: `function ${hoister(index)}() { ${name === "arguments" ? "return" : `${name} =`} `,
      after: "; }",
    })),
    calls: body.clashing
      .map(({ name }, index) => `var ${name}${name === "arguments" ? " =" : ";"} ${hoister(index)}(); `)
      .join(""),
  };
}

/** `enter` is the code that starts the call. */
export function rewriteFunction<N>(
  selected: Selected<N>,
  enter: string,
  outline: Outline<N>,
  syntax: Syntax<N>,
  ids: Identifiers,
): Edit<N>[] {
  const fn: FunctionItem<N> = selected.fn;
  const { options } = selected;
  const { expression, generator } = fn.shape;
  const job = { ...selected, body: analyseBody(outline, fn), ids, syntax };
  const hoisted = hoistClashing(job);
  const keepsReturns = generator || job.body.returnsInWith;

  let strategy: Strategy<N>;
  if (expression !== undefined) strategy = forExpression(job, lendsName(outline, fn, expression));
  else if (keepsReturns) strategy = withCatch(job, hoisted.calls);
  else if (job.body.callsSuper && fn.shape.form === "constructor") strategy = forDerivedConstructor(job, hoisted.calls);
  else strategy = forBlock(job, hoisted.calls);

  const [site, call, ok, result, error] = ["site", "call", "ok", "result", "error"].map(ids.local);
  const catches =
    keepsReturns || options.capture ? ` catch (${error}) { ${ok} = false; ${result} = ${error}; throw ${error}; }` : "";
  const exit = `if (${call} !== 0) ${options.await ? `${result} = ` : ""}${site}.exit(${call}, ${ok}, ${result});`;
  const whole: Edit<N> = {
    kind: expression === undefined ? "body" : "expression-body",
    node: fn.node,
    before: `${enter} var ${ok} = ${keepsReturns}, ${result}; try { ${strategy.open}`,
    after: `${strategy.close} }${catches} finally { ${exit} } ${strategy.tail}`,
  };
  return [...strategy.edits, ...hoisted.edits, whole];
}
