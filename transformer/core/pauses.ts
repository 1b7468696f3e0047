// The marks that tell the runtime when an async function or generator stops running, and when it runs again:
//
//   await x      becomes   marks?.resume(await marks.pause(x, spot))
//   catch { … }  becomes   catch { try { marks.resume(); } catch {} { … } }
//
// `marks` is never null. V8 quotes source text in some error messages, and prints an optional chain just as it prints
// an `await`: "(intermediate value)". A mark does nothing when the call is in that state already.
// `marks` is the call, or an object that does nothing if the call is not recorded. Each mark returns its argument and
// adds no microtask. `iterate` pauses for `for await` or `yield*`, and names the reader to the next generator to start.
import { cached } from "./cached.ts";
import { enclosing, type FunctionItem, type Item, is, ownItems, textOf } from "./outline.ts";
import { blockScopedNames, declarationOf, firstEnclosable } from "./scopes.ts";
import { neverThrowing } from "./site-code.ts";
import type { Edit, GroupShape, LoopShape, PauseShape, ScopeShape } from "./syntax.ts";
import type { TimedFunction } from "./timed-function.ts";
import { nodesIn } from "./walk.ts";

const JUMP = /\b(return|break|continue|yield)\b/;

/** Compiled for a target before ES2017, an async function is a generator that one of these helpers runs. */
function wasAsync<N>({ parent }: FunctionItem<N>): boolean {
  return (
    is(parent, "call") && /\b_+(awaiter|async|asyncToGenerator|async_to_generator)$/.test(parent.shape.callee ?? "")
  );
}

/** The edits that mark each pause of a function, or `undefined` if it has one that cannot be followed. */
export function markPauses<N>(timed: TimedFunction<N>): Edit<N>[] | undefined {
  const { fn, spots, ids, outline, syntax } = timed;
  const marks = ids.local("marks");
  const edits: Edit<N>[] = [];
  /** The items that pause, and all those round them. */
  const pausing = new Set<Item<N> | undefined>();
  const declarationsOf = cached(
    ({ shape }: Item<N, ScopeShape<N>>) => new Set(shape.statements.map((node) => declarationOf(outline, node))),
  );

  /** Whether a loop or a block disposes of a `using`. A `for (;;)` head or a `case` has no block to take the mark. */
  function hasDisposer(declaration: Item<N, GroupShape<N>>): boolean {
    const outer = enclosing(declaration);
    if (is(outer, "loop")) return outer.shape.binding === declaration.node;
    return is(outer, "scope") && declarationsOf(outer).has(declaration);
  }

  function pauses(item: Item<N>): boolean {
    const { shape } = item;
    if (shape.kind === "return") return fn.shape.async && fn.shape.generator;
    if (shape.kind === "loop") return shape.awaits;
    return shape.kind === "pause" || (shape.kind === "group" && shape.using === "async");
  }

  /** Gives `false` for a pause that cannot be followed. Inner items have to come first. */
  function mark(item: Item<N>): boolean {
    if (is(item, "group") && item.shape.using && !hasDisposer(item)) return false;
    if (!pausing.has(item) && !pauses(item)) return true;
    pausing.add(item.parent);
    const { node, shape } = item;
    if (is(item, "pause")) markPause(item);
    else if (is(item, "loop")) return markLoop(item);
    else if (shape.kind === "scope") return markScope(node, shape);
    else if (shape.kind === "return" && pauses(item)) {
      // An async generator awaits what it returns. Compiled for an old target, it does so even with no value.
      const spot = spots.pause(node, "return", shape.value);
      if (shape.value !== undefined) wrap("expression", shape.value, `${marks}.pause(`, `, ${spot})`);
      else wrap("statement", node, `{ ${pauseAt(spot)}; `, " }");
    } else if (shape.kind === "try") {
      // A rejection, `throw()` and `return()` skip the mark after the pause.
      for (const block of [shape.handler, shape.finalizer]) {
        if (block !== undefined) wrap("statement", block, `{ ${neverThrowing(`${marks}.resume();`)} `, " }");
      }
      // What is caught is taken apart before the block can mark anything.
      return shape.caught === undefined || !works(shape.caught);
    }
    // A `with` object could stand in for the variable that holds the marks.
    return shape.kind !== "with";
  }

  function wrap(kind: Edit<N>["kind"], node: N, before: string, after: string, from?: number): void {
    edits.push({ kind, node, before, after, from });
  }

  function pauseAt(spot: number): string {
    return `${marks}.pause(void 0, ${spot})`;
  }

  /** Whether a call or a pause stands in `node`. */
  function works(node: N): boolean {
    const items = nodesIn(node, syntax.forEachChild).map((inner) => outline.byNode.get(inner));
    return items.some((item) => is(item, "call") || is(item, "pause"));
  }

  /**
   * V8 names the operand of `for await` or `yield*` if it is not iterable, so one that does no work stays as it is.
   * This then gives the mark to put before it, with an object in its stead. Any other operand goes through a variable,
   * or V8 would name the mark.
   */
  function markOperand(operand: N, spot: number): string | undefined {
    if (!works(operand)) return `${marks}.iterate({}, ${spot})`;
    wrap("expression", operand, `${ids.local("iterable")} = ${marks}.iterate(`, `, ${spot})`);
    return undefined;
  }

  function markPause(item: Item<N, PauseShape<N>>): void {
    const { operand, keyword } = item.shape;
    const spot = spots.pause(item.node, wasAsync(fn) ? "await" : keyword, operand);
    let first: string | undefined;
    if (operand === undefined) first = pauseAt(spot);
    else if (keyword === "yield*") first = markOperand(operand, spot);
    else wrap("expression", operand, `${marks}.pause(`, `, ${spot})`);
    const [open, close] = first ? [`resume((${first}, `, "))"] : ["resume(", ")"];
    // In the head of a `for…of`, V8 would blame the last call for a value that is not iterable.
    const outer = enclosing(item);
    const { start } = syntax.span(item.node);
    const inHead = is(outer, "loop") && start < syntax.span(outer.shape.operand).end;
    if (inHead) wrap("expression", item.node, `[${marks}.${open}`, `${close}]?.[0]`);
    else wrap("expression", item.node, `${marks}?.${open}`, close);
  }

  function markLoop(loop: Item<N, LoopShape<N>>): boolean {
    const { awaits, binding, operand, body } = loop.shape;
    const declaration = outline.byNode.get(binding);
    if (!awaits && !(is(declaration, "group") && declaration.shape.using === "async")) {
      // A pause that ends in a throw or a return closes the iterator, and that is work.
      wrap("statement", body, "try { ", ` } finally { ${marks}.resume(); }`);
      return true;
    }
    const spot = spots.pause(loop.node, awaits ? "for await" : "await using", awaits ? operand : undefined);
    const first = markOperand(operand, spot);
    wrap("statement", body, `try { ${marks}.resume(); `, ` } finally { ${marks}.iterate(void 0, ${spot}, true); }`);
    let labelled: Item<N> = loop;
    while (is(labelled.parent, "label") && labelled.parent.shape.body === labelled.node) labelled = labelled.parent;
    wrap("statement", labelled.node, `try { ${first ? `${first}; ` : ""}`, ` } finally { ${marks}.resume(); }`);
    // The loop's variables are bound before the body can mark anything.
    return !works(binding);
  }

  /** An `await using` waits at the end of its block, so the call pauses there and resumes after the block. */
  function markScope(block: N, { statements }: ScopeShape<N>): boolean {
    const canEnclose = (from: number): boolean => firstEnclosable(timed, statements, from) === from;
    const declarations = statements.map((node) => declarationOf(outline, node)?.shape);
    const awaited = declarations.flatMap((each) => (each?.using === "async" ? each.inner : []));
    if (awaited.length === 0) {
      // A pause that ends in a throw or a return runs the disposers, and that is work.
      const from = declarations.findLastIndex((each) => each?.using) + 1;
      if (!canEnclose(from)) return false;
      wrap("body", block, "try { ", `; } finally { ${marks}.resume(); }`, from);
      return true;
    }
    // No code can run between a second resource that fails to open and the wait for the first to close.
    const from = declarations.findIndex((each) => each?.using === "async") + 1;
    if (awaited.length > 1 || !canEnclose(from)) return false;
    const pause = pauseAt(spots.pause(statements[from - 1], "await using"));
    wrap("body", block, "try { ", `; } finally { ${pause}; }`, from);
    for (const node of statements.slice(0, from - 1)) markEarlyExit(node, pause);
    if (block !== fn.shape.body) wrap("statement", block, "{ try { ", ` } finally { ${marks}.resume(); } }`);
    return true;
  }

  /** Some compilers await at the end of a block even if it is left before its `await using`. */
  function markEarlyExit(node: N, pause: string): void {
    if (declarationOf(outline, node) || blockScopedNames(outline, node).length > 0) return;
    if (!JUMP.test(textOf(timed, node))) return;
    const left = ids.local("left");
    const after = `; ${left} = false; } finally { ${left} && ${pause}; } }`;
    wrap("statement", node, `{ let ${left} = true; try { `, after);
  }

  return ownItems(fn).reverse().every(mark) ? edits : undefined;
}
