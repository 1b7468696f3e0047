// The edits that time one function from inside its own body:
//
//   var call = enter(site), ok = false, result;
//   try { body: { ...; result = x; break body; ... } ok = true; } finally { exit(site, call, ok, result); }
//   return result;
//
// A `catch` would be simpler, but Node prints the line of the last `throw` on a crash, and that has to be the user's.
import type { Kind } from "../../runtime/model/types.ts";
import { is } from "./outline.ts";
import { markPauses } from "./pauses.ts";
import { divertReturns, findReturnSpots, type ReturnSpots, storeResult } from "./returns.ts";
import { type Form, marksCode, NOT_COVERED, type SiteCode } from "./site-code.ts";
import { markStatements } from "./statements.ts";
import { countBeforeTry } from "./super-call.ts";
import type { Edit } from "./syntax.ts";
import type { TimedFunction } from "./timed-function.ts";
import { nodesIn } from "./walk.ts";

interface Job<N> extends TimedFunction<N> {
  kind: Kind;
  code: SiteCode;
  /** How many statements stand before the `try`. */
  beforeTry: number;
  returnSpots: ReturnSpots<N>;
}

/** What stands round the user's statements inside the `try`, what follows the `try`, and the edits within. */
interface Strategy<N> {
  open: string;
  close: string;
  tail: string;
  edits: Edit<N>[];
}

function hasResult<N>({ fn: { shape }, body, options }: Job<N>): boolean {
  return Boolean(body.returns.length > 0 || shape.expression || shape.generator || options.capture || options.await);
}

/** A bare `return` keeps the `this` that an ES5 class puts there, which `return undefined` would lose. */
function returnResult<N>({ fn, ids }: Job<N>): string {
  const result = ids.local("result");
  return fn.shape.form === "constructor" ? `if (${result} !== void 0) return ${result};` : `return ${result};`;
}

function exitCode<N>(job: Job<N>): string {
  const spot = job.fn.shape.async ? undefined : job.returnSpots.code;
  const isResultNeeded = spot !== undefined || job.options.capture || job.options.await;
  return job.code.exit(isResultNeeded ? job.ids.local("result") : undefined, spot);
}

/**
 * An async function is not done until its result settles. `return promise` takes two ticks before it does; one
 * `await 0` and one `await promise` take the same two, and keep the callers in async stack traces.
 */
function awaitResult<N>({ ids, kind, code, returnSpots }: Job<N>): string {
  const [call, result, pending] = ["call", "result", "pending"].map(ids.local);
  const settle = kind === "settling" ? `${call} = ${code.site}.pause(${call}, ${returnSpots.code}); ` : "";
  const pause = kind === "pausing" ? `${call}.pause(void 0, ${returnSpots.code}); ` : settle;
  return (
    `var ${pending} = ${call} && ${ids.global("runtime")}.pending(${result}, {}); ${NOT_COVERED} ` +
    `if (${pending}) { ${pause}if (${pending} === ${result}) await 0; ${result} = await ${pending}; } `
  );
}

function succeed<N>(job: Job<N>, hasValue: boolean): Pick<Strategy<N>, "close" | "tail"> {
  const waits = hasValue && job.fn.shape.async ? awaitResult(job) : "";
  return { close: `${waits}${job.ids.local("ok")} = true;`, tail: hasValue ? returnResult(job) : "" };
}

function forExpression<N>(job: Job<N>, expression: N): Strategy<N> {
  const [before, after] = storeResult(job, job.fn.node, expression);
  const { close, tail } = succeed(job, true);
  return { open: before, close: `${after}; ${close}`, tail, edits: [] };
}

function forBlock<N>(job: Job<N>, hoists: string): Strategy<N> {
  const { body, ids, fn } = job;
  const last = fn.shape.statements?.at(-1);
  const endsInReturn = body.returns.some(({ node }) => node === last);
  const hasValue = body.returns.some(({ value }) => value !== undefined);
  // Code that can never run would count against the function's coverage.
  const onlyThrows = body.returns.length === 0 && last !== undefined && is(job.outline.byNode.get(last), "throw");
  const { close, tail } = onlyThrows ? { close: "", tail: "" } : succeed(job, hasValue);
  const forget = hasValue && body.mayCancelReturn && !endsInReturn ? ` ${ids.local("result")} = void 0;` : "";
  const label = body.returns.some(({ node }) => node !== last) ? `${ids.local("body")}: ` : "";
  // With `using`, the block has disposed before the call counts as a success.
  const block = label || body.disposes ? ["{ ", " }"] : ["", ""];
  // Compiling `await` for ES5, TypeScript takes a block's label for that of any loop in it, unless a `switch` is between.
  const [open, end] = label && fn.shape.async ? ["switch (0) { default: { ", " } }"] : block;
  return {
    open: `${label}${open}${hoists}`,
    close: `;${forget}${end} ${close}`,
    tail,
    edits: divertReturns(job, job.returnSpots, last),
  };
}

/**
 * Compilers put fields and parameter properties after a `super()` that they find through `try`, but not through a
 * block or a label. So the statements stay where they are, and each that holds a `return` gets its own labels.
 */
function forDerivedConstructor<N>(job: Job<N>, hoists: string): Strategy<N> {
  const { body, ids, fn, syntax } = job;
  const [ok, next, label] = ["ok", "next", "body"].map(ids.local);
  const edits = divertReturns(job, job.returnSpots);
  const returns = new Set(body.returns.map(({ node }) => node));
  for (const [index, node] of (fn.shape.statements ?? []).entries()) {
    const holdsReturn = nodesIn(node, syntax.forEachChild).some((inner) => returns.has(inner));
    const after = `; break ${next}; } ${ok} = true; ${index < job.beforeTry ? `${exitCode(job)} ` : ""}${returnResult(job)} return; }`;
    if (holdsReturn) edits.push({ kind: "statement", node, before: `${next}: { ${label}: { `, after });
  }
  return { open: hoists, close: `; ${ok} = true;`, tail: "", edits };
}

/** Leaves each `return` in place. Only a `catch` can tell a generator's early close from a throw. */
function withCatch<N>(job: Job<N>, hoists: string): Strategy<N> {
  const captured = job.options.capture && !job.body.returnsInWith ? job.body.returns : [];
  const edits = captured.flatMap(({ node, value }): Edit<N>[] => {
    if (value === undefined) return [];
    const [before, after] = storeResult(job, node, value);
    return [{ kind: "return", node, before: `return ${before}`, after: `${after};` }];
  });
  return { open: hoists, close: ";", tail: "", edits };
}

/** A declaration that cannot stand in a block becomes an assignment, in a function that is called first. */
function hoistClashing<N>({ body, ids }: Job<N>): { edits: Edit<N>[]; calls: string } {
  const hoister = (index: number): string => ids.local(`hoist${index + 1}`);
  return {
    edits: [...body.clashing].map(([node, name], index) => ({
      kind: "declaration",
      node,
      // `arguments` would be the hoisting function's own, so that one name is assigned by the caller.
      before: `function ${hoister(index)}() { ${name === "arguments" ? "return" : `${name} =`} `,
      after: "; }",
    })),
    calls: [...body.clashing.values()]
      .map((name, index) => `var ${name}${name === "arguments" ? " =" : ";"} ${hoister(index)}(); `)
      .join(""),
  };
}

function chooseStrategy<N>(job: Job<N>, hoists: string): Strategy<N> {
  const { fn, body } = job;
  const { expression, generator, form } = fn.shape;
  if (expression !== undefined) return forExpression(job, expression);
  if (generator || body.returnsInWith) return withCatch(job, hoists);
  return body.callsSuper && form === "constructor" ? forDerivedConstructor(job, hoists) : forBlock(job, hoists);
}

function kindOf<N>({ fn: { shape } }: TimedFunction<N>, marks: Edit<N>[] | undefined): Kind {
  if (!shape.async && !shape.generator) return "plain";
  if (!marks) return "unmarked";
  if (shape.generator) return "generator";
  return marks.length === 0 ? "settling" : "pausing";
}

/** A statement that an edit has replaced can only be wrapped again as a whole. */
const EDIT_ORDER: Edit<unknown>["kind"][] = ["expression", "return", "declaration", "body", "statement", "prefix"];

export function rewriteFunction<N>(timed: TimedFunction<N>, addSite: (form: Form) => SiteCode): Edit<N>[] {
  const { fn, options, body, ids } = timed;
  const statements = options.lines ? markStatements(timed) : [];
  const marks = fn.shape.async || fn.shape.generator ? markPauses(timed) : undefined;
  const beforeTry = countBeforeTry(timed);
  const kind = kindOf(timed, marks);
  const hasMarks = marks !== undefined && marks.length > 0;
  // A pause that is not followed would count as a statement's work.
  const hasLines = kind !== "unmarked";
  const returnSpots: ReturnSpots<N> = hasLines ? findReturnSpots(timed) : { stored: new Map() };
  const code = addSite({ kind, hasBareSuper: beforeTry > 0, hasMarks });
  const job = { ...timed, kind, code, beforeTry, returnSpots };
  const hoisted = hoistClashing(job);
  const strategy = chooseStrategy(job, beforeTry > 0 ? "" : hoisted.calls);
  const keepsReturns = fn.shape.generator || body.returnsInWith;

  const [ok, result, error, iterable] = ["ok", "result", "error", "iterable"].map(ids.local);
  const usesIterable = hasMarks && marks.some(({ before }) => before.startsWith(iterable));
  const variables = [
    code.enter,
    `${ok} = ${keepsReturns}`,
    hasResult(job) && result,
    returnSpots.stored.size > 0 && returnSpots.code,
  ];
  const head = `${variables.filter(Boolean).join(", ")}; ${hasMarks ? marksCode(usesIterable, ids) : ""}`;
  const rethrow = `${NOT_COVERED} { ${ok} = false; ${result} = ${error}; throw ${error}; }`;
  const catches = keepsReturns || options.capture ? ` catch (${error}) { ${rethrow} }` : "";
  const guard: Edit<N> = {
    kind: "body",
    node: fn.node,
    before: `try { ${strategy.open}`,
    after: `${strategy.close} }${catches} finally { ${exitCode(job)} } ${strategy.tail}`.trimEnd(),
    from: beforeTry,
  };
  const inner = [...(hasLines ? statements : []), ...(marks ?? []), ...strategy.edits, ...hoisted.edits];
  inner.sort((a, b) => EDIT_ORDER.indexOf(a.kind) - EDIT_ORDER.indexOf(b.kind));
  if (beforeTry === 0) return [...inner, { ...guard, before: head + guard.before }];
  return [...inner, guard, { kind: "body", node: fn.node, before: head + hoisted.calls, after: "" }];
}
