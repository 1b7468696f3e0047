// Turns the core's code into nodes that the emitter takes as made by a transformer.
import type TS from "typescript";
import { HOLE } from "../core/syntax.ts";

export type Part = readonly TS.Statement[] | TS.Expression | undefined;

const NOWHERE = { pos: -1, end: -1 };

/** Puts `part` in the hole, if there is one. The statement that holds an expression maps to `origin` in the source. */
export function parseSnippet(
  ts: typeof TS,
  context: TS.TransformationContext,
  code: string,
  part?: Part,
  origin?: TS.Node,
): readonly TS.Statement[] {
  const isHole = (node: TS.Node): boolean => ts.isIdentifier(node) && node.text === HOLE;

  // With a place or without the flag, the emitter would look for these nodes in the user's file.
  function detach(node: TS.Node): void {
    ts.forEachChild(node, detach, (list) => {
      ts.setTextRange(list, NOWHERE).forEach(detach);
    });
    Object.assign(node, NOWHERE, { flags: node.flags | ts.NodeFlags.Synthesized });
  }

  // In an ES5 generator, a `catch` variable is renamed but uses that the checker has not seen are not. A generated name stays.
  let caught: { text: string; name: TS.Identifier } | undefined;
  let holes = 0;

  /** V8's coverage ends the user's last branch at our next brace, and drops the branch if that line has no source. */
  function mapBrace(block: TS.Block, brace: TS.SyntaxKind): TS.Block {
    const end = origin?.end ?? -1;
    return end > 0 ? ts.setTokenSourceMapRange(block, brace, { pos: end - 1, end }) : block;
  }

  function fill(node: TS.Node): TS.VisitResult<TS.Node | undefined> {
    if (ts.isCatchClause(node) && node.variableDeclaration) {
      const { text } = node.variableDeclaration.name as TS.Identifier;
      caught = { text, name: ts.factory.createUniqueName(text, ts.GeneratedIdentifierFlags.Optimistic) };
    }
    if (ts.isIdentifier(node) && node.text === caught?.text) return caught.name;
    if (ts.isEmptyStatement(node)) return undefined;
    if (isHole(node)) {
      holes++;
      return part;
    }
    if (ts.isExpressionStatement(node) && isHole(node.expression)) return part;
    const holesBefore = holes;
    const filled = ts.visitEachChild(node, fill, context);
    if (ts.isBlock(filled))
      return mapBrace(ts.factory.createBlock(filled.statements, true), ts.SyntaxKind.CloseBraceToken);
    if (ts.isTryStatement(filled) && filled.finallyBlock) mapBrace(filled.finallyBlock, ts.SyntaxKind.OpenBraceToken);
    const holdsPart = origin && holes > holesBefore && (ts.isExpressionStatement(node) || ts.isReturnStatement(node));
    return holdsPart ? ts.setSourceMapRange(filled, origin) : filled;
  }

  const { statements } = ts.createSourceFile("snippet.js", code, ts.ScriptTarget.Latest);
  statements.forEach(detach);
  return statements.map((statement) => fill(statement) as TS.Statement);
}
