import type TS from "typescript";
import { THEN_KEYS } from "../core/syntax.ts";

/** See `Syntax.alternatives`. */
export function alternativesOf(ts: typeof TS, node: TS.Node): TS.Node[] | undefined {
  const Kind = ts.SyntaxKind;
  switch (node.kind) {
    case Kind.ConditionalExpression:
      return [(node as TS.ConditionalExpression).whenTrue, (node as TS.ConditionalExpression).whenFalse];
    case Kind.ArrayLiteralExpression:
    case Kind.BigIntLiteral:
    case Kind.DeleteExpression:
    case Kind.FalseKeyword:
    case Kind.JsxElement:
    case Kind.JsxFragment:
    case Kind.JsxSelfClosingElement:
    case Kind.NoSubstitutionTemplateLiteral:
    case Kind.NullKeyword:
    case Kind.NumericLiteral:
    case Kind.PostfixUnaryExpression:
    case Kind.PrefixUnaryExpression:
    case Kind.StringLiteral:
    case Kind.TemplateExpression:
    case Kind.TrueKeyword:
    case Kind.TypeOfExpression:
    case Kind.VoidExpression:
      return [];
    case Kind.ObjectLiteralExpression: {
      const mayGiveThen = ({ name }: TS.ObjectLiteralElementLike): boolean =>
        !name || !ts.isIdentifier(name) || THEN_KEYS.includes(name.text);
      return (node as TS.ObjectLiteralExpression).properties.some(mayGiveThen) ? undefined : [];
    }
    case Kind.BinaryExpression: {
      const { left, operatorToken, right } = node as TS.BinaryExpression;
      const { kind } = operatorToken;
      if ([Kind.AmpersandAmpersandToken, Kind.BarBarToken, Kind.QuestionQuestionToken].includes(kind))
        return [left, right];
      return kind === Kind.CommaToken || (kind >= Kind.FirstAssignment && kind <= Kind.LastAssignment) ? undefined : [];
    }
    default:
      return undefined;
  }
}
