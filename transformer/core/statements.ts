// The marks of the tag option `lines`, which tell the runtime that a call has reached a line:
//
//   work();             becomes   try { call?.line?.(3); } catch {} work();
//   for (x of xs) BODY  becomes   for (x of xs) try { BODY } finally { MARK }
//
// `call` has no such method while it is not being timed. A statement needs no mark if the call can only have come to it
// from its own line, or from the start.
import { unwrap, valueName } from "./callees.ts";
import { is, type Source } from "./outline.ts";
import { neverThrowing } from "./site-code.ts";
import type { Edit, StatementShape } from "./syntax.ts";
import type { TimedFunction } from "./timed-function.ts";
import { nodesIn } from "./walk.ts";

const FIRST_WORDS = /^(?!(?:true|false|null)\b)(?:(?:const|let|var|using) +)?[\p{ID_Start}$_][\p{ID_Continue}$]*/u;
const MOST_READ = 80;

/** Before the first statement. */
const START = -1;
/** The call may have come from any line. */
const UNKNOWN = 0;

function innerOf<N>({ lists = [], alone = [] }: StatementShape<N>): N[] {
  return [...lists.flat(), ...alone].filter((node) => node !== undefined && node !== null);
}

/** The first call that a statement makes itself, and not in a statement or a function inside it. */
function firstCall<N>({ outline, syntax }: Source<N>, statement: N, inner: N[]): N | undefined {
  const skipped = new Set(inner);
  const own = nodesIn(statement, (node, visit) => {
    if (!skipped.has(node) && !is(outline.byNode.get(node), "function")) syntax.forEachChild(node, visit);
  });
  return own.find((node) => is(outline.byNode.get(node), "call"));
}

/** What a report shows for a statement: the name of its first call, or else its first words. */
function titleOf<N>(source: Source<N>, node: N, call: N | undefined): string {
  const { start } = source.syntax.span(node);
  const name = call === undefined ? "" : valueName(source, call);
  return name || (FIRST_WORDS.exec(source.text.slice(start, start + MOST_READ))?.[0] ?? "");
}

/**
 * This has to be the first step that adds to `spots`.
 * A `with` object could stand in for the variable that holds the call, so no front end gives the statements in one.
 */
export function markStatements<N>(timed: TimedFunction<N>): Edit<N>[] {
  const { fn, spots, ids, syntax } = timed;
  const edits: Edit<N>[] = [];
  const markAt = (spot: number): string => neverThrowing(`${ids.local("call")}?.line?.(${spot});`);

  /** `from` is the line on which the call is known to be before the first. Gives the same for after the last. */
  function markList(list: readonly N[], from: number): number {
    return list.reduce((known, node) => markStatement(node, known, "prefix"), from);
  }

  /** Nothing may stand between a label and its loop, so the mark of a labelled statement goes before `outermost`. */
  function markStatement(node: N, from: number, kind: "prefix" | "statement", outermost: N = node): number {
    const shape = syntax.statement(node);
    const inner = innerOf(shape);
    if (shape.role === "inert") return from;
    if (shape.role === "block") return markList(inner, from);
    if (shape.role === "label") {
      const line = markStatement(inner[0], from, kind, outermost);
      return line === from ? line : lineAfter(node, spots.lineOf(node));
    }
    const line = spots.lineOf(node);
    const call = firstCall(timed, node, inner);
    const text = titleOf(timed, node, call);
    const mark = markAt(spots.code("statement", line, text));
    if (from !== line && from !== START) {
      const [before, after] = kind === "prefix" ? [mark, ""] : [`{ ${mark} `, " }"];
      edits.push({ kind, node: outermost, before, after });
    }
    for (const list of shape.lists ?? []) markList(list, line);
    for (const each of shape.alone ?? []) if (each) markStatement(each, line, "statement");
    const known = lineAfter(node, line);
    if (shape.role === "plain" || known === line) return known;
    // Without a mark, what the head does for the next turn would count for the last line of the body.
    const first = syntax.statement(inner[0]).role === "block" ? innerOf(syntax.statement(inner[0]))[0] : inner[0];
    if (shape.role === "iterates" || call !== undefined || (first && spots.lineOf(first) === line)) {
      const after = ` } finally { ${markAt(spots.code("turn", line, text))} }`;
      edits.push({ kind: "statement", node: inner[0], before: "try { ", after });
    }
    return known;
  }

  /** The line on which the call is known to be after a statement that begins on `line`. */
  function lineAfter(node: N, line: number): number {
    const isSimple = innerOf(syntax.statement(node)).length === 0;
    return isSimple || spots.origin.lineAt(syntax.span(node).end - 1) === line ? line : UNKNOWN;
  }

  markList(fn.shape.statements ?? [], START);
  if (fn.shape.expression !== undefined) {
    const value = unwrap(timed, fn.shape.expression);
    spots.code("statement", spots.lineOf(value), titleOf(timed, value, firstCall(timed, value, [])));
  }
  return edits;
}
