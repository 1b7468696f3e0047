import type * as t from "@babel/types";
import { insideComment } from "../core/mask.ts";
import type { Span } from "../core/syntax.ts";
import { nodesIn } from "../core/walk.ts";
import { forEachChild, span } from "./syntax.ts";

const BETWEEN_MARKS = new Set(["StringLiteral", "DirectiveLiteral", "StringLiteralTypeAnnotation", "RegExpLiteral"]);

/** See `Maskable`. */
export function quotedIn(ast: t.File, text: string): Span[] {
  const quoted = (ast.comments ?? []).map((comment) => insideComment(text, span(comment)));
  for (const node of nodesIn(ast.program, forEachChild)) {
    const { start, end } = span(node);
    const flags = node.type === "RegExpLiteral" ? node.flags.length : 0;
    if (BETWEEN_MARKS.has(node.type)) quoted.push({ start: start + 1, end: end - 1 - flags });
    else if (node.type === "TemplateElement" || node.type === "JSXText") quoted.push({ start, end });
  }
  return quoted;
}
