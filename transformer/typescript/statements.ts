import type TS from "typescript";
import type { StatementShape } from "../core/syntax.ts";

export function describeStatement(ts: typeof TS, node: TS.Node): StatementShape<TS.Node> {
  if (ts.isBlock(node)) return { role: "block", lists: [node.statements] };
  if (ts.isLabeledStatement(node)) return { role: "label", alone: [node.statement] };
  if (ts.isIfStatement(node)) return { role: "plain", alone: [node.thenStatement, node.elseStatement] };
  if (ts.isSwitchStatement(node))
    return { role: "plain", lists: node.caseBlock.clauses.map(({ statements }) => statements) };
  if (ts.isTryStatement(node))
    return { role: "plain", alone: [node.tryBlock, node.catchClause?.block, node.finallyBlock] };
  if (ts.isIterationStatement(node, false))
    return { role: ts.isForOfStatement(node) ? "iterates" : "loops", alone: [node.statement] };
  const { EmptyStatement, FunctionDeclaration, TypeAliasDeclaration, InterfaceDeclaration } = ts.SyntaxKind;
  const isInert =
    [EmptyStatement, FunctionDeclaration, TypeAliasDeclaration, InterfaceDeclaration].includes(node.kind) ||
    (node as TS.HasModifiers).modifiers?.some(({ kind }) => kind === ts.SyntaxKind.DeclareKeyword);
  return { role: isInert ? "inert" : "plain" };
}
