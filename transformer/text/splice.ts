// Applies the core's edits to the source text.
import type * as t from "@babel/types";
import { forEachChild, span } from "../babel/syntax.ts";
import { firstAtOrAfter } from "../core/lines.ts";
import { ANNOTATION, type Edit, type Plan, type Span } from "../core/syntax.ts";
import { walk } from "../core/walk.ts";
import { Insertions } from "./insertions.ts";

/** The start of a line that could carry on the expression before it. */
const CARRIES_ON = /(?:\s|\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)+(?:[([`+\-*<]|\/(?![/*]))/y;

/** Only a comma expression changes its meaning on the right of an `=`, or as an argument. */
function parentheses(value: t.Node | null | undefined): [string, string] {
  return value?.type === "SequenceExpression" ? ["(", ")"] : ["", ""];
}

function statementEndsIn(program: t.Program): Set<number> {
  const ends = new Set<number>();
  walk<t.Node, void>(program, forEachChild, undefined, (node) => {
    if (/Statement$|Declaration$/.test(node.type)) ends.add(span(node).end);
  });
  return ends;
}

class Splicer {
  readonly text: string;
  readonly file: t.File;
  readonly comments: Span[];
  readonly code: Insertions;
  statementEnds: Set<number> | undefined;

  constructor(text: string, file: t.File) {
    this.text = text;
    this.file = file;
    this.comments = (file.comments ?? []).map(span);
    this.code = new Insertions(text);
  }

  /** Where a node starts, with its annotations. */
  startOf(node: t.Node): number {
    let { start } = span(node);
    let next = start;
    for (let index = firstAtOrAfter(this.comments, start, (each) => each.start) - 1; index >= 0; index--) {
      const comment = this.comments[index];
      if (this.text.slice(comment.end, next).trim() !== "") break;
      next = comment.start;
      if (ANNOTATION.test(this.text.slice(comment.start, comment.end))) start = next;
    }
    return start;
  }

  /** As after a bare `yield`: the line break ends a statement or field, which it would not after a parenthesis. */
  needsSemicolon(offset: number): boolean {
    CARRIES_ON.lastIndex = offset;
    if (!CARRIES_ON.test(this.text)) return false;
    this.statementEnds ??= statementEndsIn(this.file.program);
    return this.statementEnds.has(offset);
  }

  /** The user's statement ends at our first semicolon, and their last branch at a brace of ours, so those have a source. */
  close(end: number, text: string, braceOrigin: number = end - 1): void {
    const pieces = text.split(/(^\)*;|\}(?: finally )?)/).map((each, index) => {
      return { text: each, origin: index % 2 === 0 ? undefined : each.startsWith("}") ? braceOrigin : end - 1 };
    });
    this.code.close(end, ...pieces.filter((piece) => piece.text !== ""));
  }

  wrapExpression({ node, before, after }: Edit<t.Node>): void {
    const [open, close] = parentheses(node);
    const start = this.startOf(node);
    const space = /\w/.test(this.text[start - 1]) ? " " : "";
    this.code.open(start, { text: space + before + open, origin: start });
    this.code.close(span(node).end, { text: close + after, origin: span(node).end - 1 });
  }

  wrapStatements({ node, before, after, from = 0 }: Edit<t.Node>): void {
    const block = node.type === "BlockStatement" ? node : (node as t.FunctionExpression).body;
    const previous = block.body[from - 1] ?? block.directives.at(-1);
    const start = previous ? span(previous).end : span(block).start + 1;
    const opening = { text: `${previous && this.text[start - 1] !== ";" ? ";" : ""} ${before}`.trimEnd() };
    // Both go at the ends of lines, where a coverage tool finds nothing after them to take them for.
    this.code.open(start, opening);
    const end = block.body.length > from ? span(block.body[block.body.length - 1]).end : start;
    if (end > start) this.close(end, this.text[end - 1] === ";" ? after.replace(/^;/, "") : after, span(block).end - 1);
    else opening.text += after;
  }

  apply(edit: Edit<t.Node>): void {
    const { kind, node, before, after } = edit;
    const { code } = this;
    const { start, end } = span(node);
    if (kind === "expression") this.wrapExpression(edit);
    else if (kind === "body") this.wrapStatements(edit);
    else if (kind === "prefix") code.open(this.startOf(node), { text: `${before} ` });
    else if (kind === "return") {
      const [open, close] = parentheses((node as t.ReturnStatement).argument);
      code.remove(start, start + "return".length);
      code.open(start, { text: before.trimEnd() + open, origin: start });
      if (this.text[end - 1] === ";") code.remove(end - 1, end);
      this.close(end, close + after);
    } else if (kind === "expression-body") {
      const { body } = node as t.ArrowFunctionExpression;
      const origin = this.startOf(body);
      // The block, and the statement that holds the expression, map to where the expression was.
      const statement = before.lastIndexOf("{ ") + 2;
      const pieces = [{ text: ` ${before.slice(0, statement)}` }, { text: before.slice(statement), origin }];
      code.open(origin, { text: "{", origin }, ...pieces);
      this.close(span(body).end, `${after} }`);
    } else {
      const name = kind === "declaration" && (node as t.FunctionDeclaration).id;
      if (name) code.remove(span(name).start, span(name).end);
      code.open(this.startOf(node), { text: before });
      this.close(end, after);
    }
  }
}

/** Leaves the footer to the caller. */
export function splice(text: string, file: t.File, plan: Plan<t.Node>): Insertions {
  const splicer = new Splicer(text, file);
  const { code } = splicer;
  const sizeOf = ({ node }: Edit<t.Node>): number => span(node).end - span(node).start;
  for (const edit of plan.edits.toSorted((a, b) => sizeOf(a) - sizeOf(b))) splicer.apply(edit);
  const ends = new Set(plan.edits.flatMap(({ kind, node }) => (kind === "expression" ? span(node).end : [])));
  for (const end of ends) if (splicer.needsSemicolon(end)) code.close(end, { text: ";" });
  // After the file's opening comments, since tools look there for pragmas such as `@jsx` and `@ts-nocheck`.
  const { directives, body } = file.program;
  const start = splicer.startOf(body[0]);
  // Oxc drops an annotation that ends a line of code, and a declared function does nothing that needs the runtime yet.
  const isFunction = ("declaration" in body[0] ? body[0].declaration : body[0])?.type === "FunctionDeclaration";
  if (isFunction && start < span(body[0]).start) code.close(span(body[0]).end, { text: ` ${plan.header}` });
  else code.open(start, { text: `${directives.length > 0 ? ";" : ""}${plan.header} ` });
  return code;
}
