import type * as t from "@babel/types";
import { insideComment } from "../core/mask.ts";
import type { Span } from "../core/syntax.ts";
import { walk } from "../core/walk.ts";
import { forEachChild, span } from "./syntax.ts";

/** See `Maskable`. */
export function quotedIn(ast: t.File, text: string): Span[] {
  const quoted = (ast.comments ?? []).map((comment) => insideComment(text, span(comment)));
  walk<t.Node, void>(ast.program, forEachChild, undefined, (node) => {
    switch (node.type) {
      case "StringLiteral":
      case "DirectiveLiteral":
      case "StringLiteralTypeAnnotation":
      case "RegExpLiteral": {
        const { start, end } = span(node);
        quoted.push({ start: start + 1, end: end - 1 - ("flags" in node ? node.flags.length : 0) });
        break;
      }
      case "TemplateElement":
      case "JSXText":
        quoted.push(span(node));
    }
  });
  return quoted;
}
