import type TS from "typescript";
import { THEN_KEYS } from "../core/syntax.ts";

export function isAssignment({ SyntaxKind }: typeof TS, { operatorToken: { kind } }: TS.BinaryExpression): boolean {
  return kind >= SyntaxKind.FirstAssignment && kind <= SyntaxKind.LastAssignment;
}

/** See `Syntax.alternatives`. */
export function alternativesOf(ts: typeof TS, node: TS.Node): TS.Node[] | undefined {
  const Kind = ts.SyntaxKind;
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    const isChoice = [Kind.AmpersandAmpersandToken, Kind.BarBarToken, Kind.QuestionQuestionToken].includes(kind);
    return isChoice ? [node.left, node.right] : kind === Kind.CommaToken || isAssignment(ts, node) ? undefined : [];
  }
  const mayGiveThen = ({ name }: TS.ObjectLiteralElementLike): boolean =>
    !name || !ts.isIdentifier(name) || THEN_KEYS.includes(name.text);
  if (ts.isObjectLiteralExpression(node)) return node.properties.some(mayGiveThen) ? undefined : [];
  const hasNoThen = [
    [Kind.NumericLiteral, Kind.BigIntLiteral, Kind.TrueKeyword, Kind.FalseKeyword, Kind.NullKeyword],
    [Kind.StringLiteral, Kind.NoSubstitutionTemplateLiteral, Kind.TemplateExpression],
    [Kind.PrefixUnaryExpression, Kind.PostfixUnaryExpression],
    [Kind.DeleteExpression, Kind.TypeOfExpression, Kind.VoidExpression],
    [Kind.ArrayLiteralExpression, Kind.JsxElement, Kind.JsxFragment, Kind.JsxSelfClosingElement],
  ].some((family) => family.includes(node.kind));
  return hasNoThen ? [] : undefined;
}
