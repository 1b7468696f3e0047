// The marks that tell the runtime when an async function or generator stops running, and when it runs again:
//
//   await x      becomes   marks?.resume(await marks.pause(x, spot))
//   catch { … }  becomes   catch { try { marks.resume(); } catch {} { … } }
//
// `marks` is never null. V8 quotes source text in some error messages, and prints an optional chain just as it prints
// an `await`: "(intermediate value)". A mark does nothing when the call is in that state already.
// `marks` is the call, or an object that does nothing if the call is not recorded. Each mark returns its argument and
// adds no microtask. `iterate` pauses for `for await` or `yield*`, and names the reader to the next generator to start.
import type { Body } from "./body.ts";
import { cached } from "./cached.ts";
import type { Identifiers } from "./identifiers.ts";
import { closest, type FunctionItem, type Item, is, ownItems, type Source } from "./outline.ts";
import { blockScopedNames, declarationOf, firstEnclosable } from "./scopes.ts";
import { neverThrowing } from "./site-code.ts";
import type { Spots } from "./spots.ts";
import type { Edit, LoopShape, PauseShape, ScopeShape } from "./syntax.ts";
import { someNode } from "./walk.ts";

const JUMP = /\b(return|break|continue|yield)\b/;

/** Compiled for a target before ES2017, an async function is a generator that one of these helpers runs. */
function wasAsync<N>({ parent }: FunctionItem<N>): boolean {
  return (
    is(parent, "call") && /\b_+(awaiter|async|asyncToGenerator|async_to_generator)$/.test(parent.shape.callee ?? "")
  );
}

class PauseMarker<N> {
  readonly edits: Edit<N>[] = [];
  /** The items that pause, and all those round them. */
  readonly pausing = new Set<Item<N> | undefined>();
  readonly fn: FunctionItem<N>;
  readonly body: Body<N>;
  readonly source: Source<N>;
  readonly spots: Spots<N>;
  readonly ids: Identifiers;
  readonly marks: string;
  readonly declarationsOf = cached(
    ({ shape }: Item<N, ScopeShape<N>>): Set<Item<N> | undefined> =>
      new Set(shape.statements.map((node) => declarationOf(this.source.outline, node))),
  );

  constructor(fn: FunctionItem<N>, body: Body<N>, source: Source<N>, spots: Spots<N>, ids: Identifiers) {
    this.fn = fn;
    this.body = body;
    this.source = source;
    this.spots = spots;
    this.ids = ids;
    this.marks = ids.local("marks");
  }

  /** Whether a loop or a block disposes of a `using`. A `for (;;)` head or a `case` has no block to take the mark. */
  hasDisposer(declaration: Item<N>): boolean {
    const holder = closest(declaration, (outer) => !is(outer, "group"));
    if (is(holder, "loop")) return holder.shape.binding === declaration.node;
    return is(holder, "scope") && this.declarationsOf(holder).has(declaration);
  }

  pauses(item: Item<N>): boolean {
    const { shape } = item;
    if (shape.kind === "return") return this.fn.shape.async && this.fn.shape.generator;
    if (shape.kind === "loop") return shape.awaits;
    return shape.kind === "pause" || (shape.kind === "group" && shape.using === "async");
  }

  /** Gives `false` for a pause that cannot be followed. Inner items have to come first. */
  mark(item: Item<N>): boolean {
    if (is(item, "group") && item.shape.using && !this.hasDisposer(item)) return false;
    if (!this.pausing.has(item) && !this.pauses(item)) return true;
    this.pausing.add(item.parent);
    const { node, shape } = item;
    if (is(item, "pause")) this.markPause(item);
    else if (is(item, "loop")) return this.markLoop(item);
    else if (shape.kind === "scope") return this.markScope(node, shape);
    else if (shape.kind === "return" && this.pauses(item)) {
      // An async generator awaits what it returns. Compiled for an old target, it does so even with no value.
      const spot = this.spots.pause(node, "return", shape.value);
      if (shape.value !== undefined) this.wrap("expression", shape.value, `${this.marks}.pause(`, `, ${spot})`);
      else this.wrap("statement", node, `{ ${this.pauseAt(spot)}; `, " }");
    } else if (shape.kind === "try") {
      // A rejection, `throw()` and `return()` skip the mark after the pause.
      for (const block of [shape.handler, shape.finalizer]) {
        if (block !== undefined) this.wrap("statement", block, `{ ${neverThrowing(`${this.marks}.resume();`)} `, " }");
      }
      // What is caught is taken apart before the block can mark anything.
      return shape.caught === undefined || !this.works(shape.caught);
    }
    // A `with` object could stand in for the variable that holds the marks.
    return shape.kind !== "with";
  }

  wrap(kind: Edit<N>["kind"], node: N, before: string, after: string, from?: number): void {
    this.edits.push({ kind, node, before, after, from });
  }

  pauseAt(spot: number): string {
    return `${this.marks}.pause(void 0, ${spot})`;
  }

  /** Whether a call or a pause stands in `node`. */
  works(node: N): boolean {
    const { outline, syntax } = this.source;
    return someNode(node, syntax.forEachChild, (inner) => {
      const item = outline.byNode.get(inner);
      return is(item, "call") || is(item, "pause");
    });
  }

  /**
   * V8 names the operand of `for await` or `yield*` if it is not iterable, so one that does no work stays as it is.
   * This then gives the mark to put before it, with an object in its stead. Any other operand goes through a variable,
   * or V8 would name the mark.
   */
  markOperand(operand: N, spot: number): string | undefined {
    if (!this.works(operand)) return `${this.marks}.iterate({}, ${spot})`;
    this.wrap("expression", operand, `${this.ids.local("iterable")} = ${this.marks}.iterate(`, `, ${spot})`);
    return undefined;
  }

  markPause(item: Item<N, PauseShape<N>>): void {
    const { marks } = this;
    const { operand, keyword } = item.shape;
    const spot = this.spots.pause(item.node, wasAsync(this.fn) ? "await" : keyword, operand);
    let first: string | undefined;
    if (operand === undefined) first = this.pauseAt(spot);
    else if (keyword === "yield*") first = this.markOperand(operand, spot);
    else this.wrap("expression", operand, `${marks}.pause(`, `, ${spot})`);
    const [open, close] = first ? [`resume((${first}, `, "))"] : ["resume(", ")"];
    // In the head of a `for…of`, V8 would blame the last call for a value that is not iterable.
    const holder = closest(item, (outer) => !is(outer, "group"));
    const { start } = this.source.syntax.span(item.node);
    const inHead = is(holder, "loop") && start < this.source.syntax.span(holder.shape.operand).end;
    if (inHead) this.wrap("expression", item.node, `[${marks}.${open}`, `${close}]?.[0]`);
    else this.wrap("expression", item.node, `${marks}?.${open}`, close);
  }

  markLoop(loop: Item<N, LoopShape<N>>): boolean {
    const { marks } = this;
    const { awaits, binding, operand, body } = loop.shape;
    const declaration = this.source.outline.byNode.get(binding);
    if (!awaits && !(is(declaration, "group") && declaration.shape.using === "async")) {
      // A pause that ends in a throw or a return closes the iterator, and that is work.
      this.wrap("statement", body, "try { ", ` } finally { ${marks}.resume(); }`);
      return true;
    }
    const spot = this.spots.pause(loop.node, awaits ? "for await" : "await using", awaits ? operand : undefined);
    const first = this.markOperand(operand, spot);
    this.wrap(
      "statement",
      body,
      `try { ${marks}.resume(); `,
      ` } finally { ${marks}.iterate(void 0, ${spot}, true); }`,
    );
    let labelled: Item<N> = loop;
    while (is(labelled.parent, "label") && labelled.parent.shape.body === labelled.node) labelled = labelled.parent;
    this.wrap("statement", labelled.node, `try { ${first ? `${first}; ` : ""}`, ` } finally { ${marks}.resume(); }`);
    // The loop's variables are bound before the body can mark anything.
    return !this.works(binding);
  }

  /** An `await using` waits at the end of its block, so the call pauses there and resumes after the block. */
  markScope(block: N, { statements }: ScopeShape<N>): boolean {
    const { marks, source } = this;
    const canEnclose = (from: number): boolean =>
      firstEnclosable(source, statements, from, this.body.clashing) === from;
    const declarations = statements.map((node) => declarationOf(source.outline, node)?.shape);
    const awaited = declarations.flatMap((each) => (each?.using === "async" ? each.inner : []));
    if (awaited.length === 0) {
      // A pause that ends in a throw or a return runs the disposers, and that is work.
      const from = declarations.findLastIndex((each) => each?.using) + 1;
      if (!canEnclose(from)) return false;
      this.wrap("body", block, "try { ", `; } finally { ${marks}.resume(); }`, from);
      return true;
    }
    // No code can run between a second resource that fails to open and the wait for the first to close.
    const from = declarations.findIndex((each) => each?.using === "async") + 1;
    if (awaited.length > 1 || !canEnclose(from)) return false;
    const pause = this.pauseAt(this.spots.pause(statements[from - 1], "await using"));
    this.wrap("body", block, "try { ", `; } finally { ${pause}; }`, from);
    for (const node of statements.slice(0, from - 1)) this.markEarlyExit(node, pause);
    if (block !== this.fn.shape.body) this.wrap("statement", block, "{ try { ", ` } finally { ${marks}.resume(); } }`);
    return true;
  }

  /** Some compilers await at the end of a block even if it is left before its `await using`. */
  markEarlyExit(node: N, pause: string): void {
    const { outline, syntax, text } = this.source;
    const { start, end } = syntax.span(node);
    if (declarationOf(outline, node) || blockScopedNames(outline, node).length > 0) return;
    if (!JUMP.test(text.slice(start, end))) return;
    const left = this.ids.local("left");
    const after = `; ${left} = false; } finally { ${left} && ${pause}; } }`;
    this.wrap("statement", node, `{ let ${left} = true; try { `, after);
  }
}

/** The edits that mark each pause of a function, or `undefined` if it has one that cannot be followed. */
export function markPauses<N>(
  fn: FunctionItem<N>,
  body: Body<N>,
  source: Source<N>,
  spots: Spots<N>,
  ids: Identifiers,
): Edit<N>[] | undefined {
  const marker = new PauseMarker(fn, body, source, spots, ids);
  const followed = ownItems(fn)
    .reverse()
    .every((item) => marker.mark(item));
  return followed ? marker.edits : undefined;
}
