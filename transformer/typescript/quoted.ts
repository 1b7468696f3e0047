// Where a file's literals and comments are.
import type TS from "typescript";
import { insideComment } from "../core/mask.ts";
import type { Span, Syntax } from "../core/syntax.ts";
import { walk } from "../core/walk.ts";

/** A whole token, and the part of it between its quotes. */
interface Literal extends Span {
  inside: Span;
}

/** In source order. */
export function findLiterals(ts: typeof TS, file: TS.SourceFile, syntax: Syntax<TS.Node>): Literal[] {
  const literals: Literal[] = [];
  const add = ({ start, end }: Span, opening: number, closing: number): void =>
    void literals.push({ start, end, inside: { start: start + opening, end: end - closing } });
  add({ start: 0, end: ts.getShebang(file.text)?.length ?? 0 }, 0, 0);
  walk<TS.Node, void>(ts.getOriginalNode(file), syntax.forEachChild, undefined, (node) => {
    if (ts.isJsxText(node)) add({ start: node.pos, end: node.end }, 0, 0);
    else if (ts.isStringLiteralLike(node) || ts.isTemplateTail(node)) add(syntax.span(node), 1, 1);
    else if (ts.isTemplateLiteralToken(node)) add(syntax.span(node), 1, "${".length);
    else if (ts.isRegularExpressionLiteral(node))
      add(syntax.span(node), 1, node.text.length - node.text.lastIndexOf("/"));
  });
  return literals.sort((a, b) => a.start - b.start); // ts-jest reorders statements in place.
}

/** The tree has no list of comments. Outside its literals, though, whatever looks like a comment is one. */
export function findComments(text: string, literals: Literal[]): Span[] {
  return literals.flatMap(({ end: from }, index) =>
    [...text.slice(from, literals[index + 1]?.start).matchAll(/\/\/.*|\/\*[\s\S]*?\*\//g)].map((match) => ({
      start: from + match.index,
      end: from + match.index + match[0].length,
    })),
  );
}

/** See `Maskable`. */
export function quotedIn(text: string, literals: Literal[], comments: Span[]): Span[] {
  return [...literals.map(({ inside }) => inside), ...comments.map((comment) => insideComment(text, comment))];
}
