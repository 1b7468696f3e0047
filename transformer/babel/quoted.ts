import type * as t from "@babel/types";
import { insideComment } from "../core/mask.ts";
import type { Span } from "../core/syntax.ts";
import { walk } from "../core/walk.ts";
import { forEachChild, span } from "./syntax.ts";

const BETWEEN_MARKS = new Set(["StringLiteral", "DirectiveLiteral", "StringLiteralTypeAnnotation", "RegExpLiteral"]);

/** See `Maskable`. */
export function quotedIn(ast: t.File, text: string): Span[] {
  const quoted = (ast.comments ?? []).map((comment) => insideComment(text, span(comment)));
  walk<t.Node, void>(ast.program, forEachChild, undefined, (node) => {
    if (!BETWEEN_MARKS.has(node.type) && node.type !== "TemplateElement" && node.type !== "JSXText") return;
    const { start, end } = span(node);
    const flags = node.type === "RegExpLiteral" ? node.flags.length : 0;
    quoted.push(BETWEEN_MARKS.has(node.type) ? { start: start + 1, end: end - 1 - flags } : { start, end });
  });
  return quoted;
}
