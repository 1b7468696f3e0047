// The marks of the tag option `lines`, which tell the runtime that a call has reached a line:
//
//   work();             becomes   try { call?.line?.(3); } catch {} work();
//   for (x of xs) BODY  becomes   for (x of xs) try { BODY } finally { MARK }
//
// `call` has no such method while it is not being timed. A statement needs no mark if the call can only have come to it
// from its own line, or from the start.
import { unwrap, valueName } from "./callees.ts";
import type { Identifiers } from "./identifiers.ts";
import { type FunctionItem, is, type Source } from "./outline.ts";
import { neverThrowing } from "./site-code.ts";
import type { Spots } from "./spots.ts";
import type { Edit, StatementShape } from "./syntax.ts";
import { walk } from "./walk.ts";

const FIRST_WORDS = /^(?!(?:true|false|null)\b)(?:(?:const|let|var|using) +)?[\p{ID_Start}$_][\p{ID_Continue}$]*/u;
const MOST_READ = 80;

/** Before the first statement. */
const START = -1;
/** The call may have come from any line. */
const UNKNOWN = 0;

function innerOf<N>({ lists = [], alone = [] }: StatementShape<N>): N[] {
  return [...lists.flat(), ...alone].filter((node) => node !== undefined && node !== null);
}

/** A `with` object could stand in for the variable that holds the call, so no front end gives the statements in one. */
class StatementMarker<N> {
  readonly edits: Edit<N>[] = [];
  readonly source: Source<N>;
  readonly spots: Spots<N>;
  readonly call: string;

  constructor(source: Source<N>, spots: Spots<N>, ids: Identifiers) {
    this.source = source;
    this.spots = spots;
    this.call = ids.local("call");
  }

  /** The first call that a statement makes itself, and not in a statement or a function inside it. */
  firstCall(statement: N, inner: N[]): N | undefined {
    const { outline, syntax } = this.source;
    const skipped = new Set(inner);
    let first: N | undefined;
    const ownChildren = (node: N, visit: (child: N) => void): void => {
      if (first === undefined && !skipped.has(node) && !is(outline.byNode.get(node), "function"))
        syntax.forEachChild(node, visit);
    };
    walk<N, void>(statement, ownChildren, undefined, (node) => {
      if (is(outline.byNode.get(node), "call")) first ??= node;
    });
    return first;
  }

  textOf(node: N, call: N | undefined): string {
    const { start } = this.source.syntax.span(node);
    const name = call === undefined ? "" : valueName(this.source, call);
    return name || (FIRST_WORDS.exec(this.source.text.slice(start, start + MOST_READ))?.[0] ?? "");
  }

  mark(spot: number): string {
    return neverThrowing(`${this.call}?.line?.(${spot});`);
  }

  /** `from` is the line on which the call is known to be before the first. Gives the same for after the last. */
  markList(list: readonly N[], from: number): number {
    return list.reduce((known, node) => this.markStatement(node, known, "prefix"), from);
  }

  /** Nothing may stand between a label and its loop, so the mark of a labelled statement goes before `outermost`. */
  markStatement(node: N, from: number, kind: "prefix" | "statement", outermost: N = node): number {
    const { syntax } = this.source;
    const shape = syntax.statement(node);
    const inner = innerOf(shape);
    if (shape.role === "inert") return from;
    if (shape.role === "block") return this.markList(inner, from);
    if (shape.role === "label") {
      const line = this.markStatement(inner[0], from, kind, outermost);
      return line === from ? line : this.after(node, this.spots.lineOf(node));
    }
    const line = this.spots.lineOf(node);
    const call = this.firstCall(node, inner);
    const text = this.textOf(node, call);
    const mark = this.mark(this.spots.code("statement", line, text));
    if (from !== line && from !== START) {
      const [before, after] = kind === "prefix" ? [mark, ""] : [`{ ${mark} `, " }"];
      this.edits.push({ kind, node: outermost, before, after });
    }
    for (const list of shape.lists ?? []) this.markList(list, line);
    for (const each of shape.alone ?? []) if (each) this.markStatement(each, line, "statement");
    const known = this.after(node, line);
    if (shape.role === "plain" || known === line) return known;
    // Without a mark, what the head does for the next turn would count for the last line of the body.
    const first = syntax.statement(inner[0]).role === "block" ? innerOf(syntax.statement(inner[0]))[0] : inner[0];
    if (shape.role === "iterates" || call !== undefined || (first && this.spots.lineOf(first) === line)) {
      const after = ` } finally { ${this.mark(this.spots.code("turn", line, text))} }`;
      this.edits.push({ kind: "statement", node: inner[0], before: "try { ", after });
    }
    return known;
  }

  /** The line on which the call is known to be after a statement that begins on `line`. */
  after(node: N, line: number): number {
    const { syntax } = this.source;
    const isSimple = innerOf(syntax.statement(node)).length === 0;
    return isSimple || this.spots.lineAt(syntax.span(node).end - 1) === line ? line : UNKNOWN;
  }
}

/** It has to be the first to add to `spots`. */
export function markStatements<N>(
  fn: FunctionItem<N>,
  source: Source<N>,
  spots: Spots<N>,
  ids: Identifiers,
): Edit<N>[] {
  const { statements = [], expression } = fn.shape;
  const marker = new StatementMarker(source, spots, ids);
  if (expression === undefined) marker.markList(statements, START);
  else
    spots.code(
      "statement",
      spots.lineOf(unwrap(source, expression)),
      marker.textOf(unwrap(source, expression), marker.firstCall(expression, [])),
    );
  return marker.edits;
}
