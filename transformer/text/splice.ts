// Applies the core's edits to the source text.
import type * as t from "@babel/types";
import { forEachChild, span } from "../babel/syntax.ts";
import { cached } from "../core/cached.ts";
import { firstAtOrAfter } from "../core/lines.ts";
import { ANNOTATION, type Edit, type Plan } from "../core/syntax.ts";
import { nodesIn } from "../core/walk.ts";
import type { Insertions } from "./insertions.ts";

/** The start of a line that could carry on the expression before it. */
const CARRIES_ON = /(?:\s|\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)+(?:[([`+\-*<]|\/(?![/*]))/y;

/** Only a comma expression changes its meaning on the right of an `=`, or as an argument. */
function parentheses(value: t.Node | null | undefined): [string, string] {
  return value?.type === "SequenceExpression" ? ["(", ")"] : ["", ""];
}

const statementEndsIn = cached((program: t.Program): Set<number> => {
  const statements = nodesIn<t.Node>(program, forEachChild).filter(({ type }) => /Statement$|Declaration$/.test(type));
  return new Set(statements.map((node) => span(node).end));
});

/** Leaves the footer to the caller. */
export function splice(text: string, { program, comments: all }: t.File, plan: Plan<t.Node>): Insertions {
  const comments = (all ?? []).map(span);
  const { opening, closing }: Insertions = { opening: [], closing: [] };

  /** Where a node starts, with its annotations. */
  function startOf(node: t.Node): number {
    let { start } = span(node);
    let next = start;
    for (let index = firstAtOrAfter(comments, start, (each) => each.start) - 1; index >= 0; index--) {
      const comment = comments[index];
      if (text.slice(comment.end, next).trim() !== "") break;
      next = comment.start;
      if (ANNOTATION.test(text.slice(comment.start, comment.end))) start = next;
    }
    return start;
  }

  /** As after a bare `yield`: the line break ends a statement or field, which it would not after a parenthesis. */
  function needsSemicolon(offset: number): boolean {
    CARRIES_ON.lastIndex = offset;
    return CARRIES_ON.test(text) && statementEndsIn(program).has(offset);
  }

  /** The user's statement ends at our first semicolon, and their last branch at a brace of ours, so those have a source. */
  function close(at: number, code: string, braceOrigin: number = at - 1): void {
    for (const [index, piece] of code.split(/(^\)*;|\}(?: finally )?)/).entries()) {
      const origin = index % 2 === 0 ? undefined : piece.startsWith("}") ? braceOrigin : at - 1;
      if (piece !== "") closing.push({ at, text: piece, origin });
    }
  }

  function wrapExpression({ node, before, after }: Edit<t.Node>): void {
    const [left, right] = parentheses(node);
    const [start, end] = [startOf(node), span(node).end];
    const space = /\w/.test(text[start - 1]) ? " " : "";
    opening.push({ at: start, text: space + before + left, origin: start });
    closing.push({ at: end, text: right + after, origin: end - 1 });
  }

  function wrapStatements({ before, after, from = 0 }: Edit<t.Node>, block: t.BlockStatement): void {
    const previous = block.body[from - 1] ?? block.directives.at(-1);
    const start = previous ? span(previous).end : span(block).start + 1;
    const end = block.body.length > from ? span(block.body[block.body.length - 1]).end : start;
    const head = `${previous && text[start - 1] !== ";" ? ";" : ""} ${before}`.trimEnd();
    // Both go at the ends of lines, where a coverage tool finds nothing after them to take them for.
    opening.push({ at: start, text: end > start ? head : head + after });
    if (end > start) close(end, text[end - 1] === ";" ? after.replace(/^;/, "") : after, span(block).end - 1);
  }

  function wrapArrowResult({ before, after }: Edit<t.Node>, expression: t.Node): void {
    const at = startOf(expression);
    // The statement that holds the expression, and the block round that, map to where the expression was.
    const statement = before.lastIndexOf("{ ") + 2;
    opening.push({ at, text: before.slice(statement), origin: at });
    opening.push({ at, text: ` ${before.slice(0, statement)}` }, { at, text: "{", origin: at });
    close(span(expression).end, `${after} }`);
  }

  function apply(edit: Edit<t.Node>): void {
    const { kind, node, before, after } = edit;
    const { start, end } = span(node);
    const body = node.type === "BlockStatement" ? node : (node as t.Function).body;
    if (kind === "expression") wrapExpression(edit);
    else if (kind === "body" && body.type === "BlockStatement") wrapStatements(edit, body);
    else if (kind === "body") wrapArrowResult(edit, body);
    else if (kind === "prefix") opening.push({ at: startOf(node), text: `${before} ` });
    else if (kind === "return") {
      const [left, right] = parentheses((node as t.ReturnStatement).argument);
      opening.push({ at: start, until: start + "return".length, text: before.trimEnd() + left, origin: start });
      if (text[end - 1] === ";") opening.push({ at: end - 1, until: end, text: "" });
      close(end, right + after);
    } else {
      const name = kind === "declaration" && (node as t.FunctionDeclaration).id;
      if (name) opening.push({ at: span(name).start, until: span(name).end, text: "" });
      opening.push({ at: startOf(node), text: before });
      close(end, after);
    }
  }

  const sizeOf = ({ node }: Edit<t.Node>): number => span(node).end - span(node).start;
  for (const edit of plan.edits.toSorted((a, b) => sizeOf(a) - sizeOf(b))) apply(edit);
  const ends = new Set(plan.edits.flatMap(({ kind, node }) => (kind === "expression" ? span(node).end : [])));
  for (const at of ends) if (needsSemicolon(at)) closing.push({ at, text: ";" });
  // After the file's opening comments, since tools look there for pragmas such as `@jsx` and `@ts-nocheck`.
  const [first] = program.body;
  const start = startOf(first);
  // Oxc drops an annotation that ends a line of code, and a declared function does nothing that needs the runtime yet.
  const isFunction = ("declaration" in first ? first.declaration : first)?.type === "FunctionDeclaration";
  if (isFunction && start < span(first).start) closing.push({ at: span(first).end, text: ` ${plan.header}` });
  else opening.push({ at: start, text: `${program.directives.length > 0 ? ";" : ""}${plan.header} ` });
  return { opening, closing };
}
