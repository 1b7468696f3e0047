import type * as t from "@babel/types";
import { THEN_KEYS } from "../core/syntax.ts";

function mayGiveThen(property: t.ObjectExpression["properties"][number]): boolean {
  if (property.type === "SpreadElement" || property.computed || property.key.type !== "Identifier") return true;
  return THEN_KEYS.includes(property.key.name);
}

/** See `Syntax.alternatives`. */
export function alternativesOf(node: t.Node): t.Node[] | undefined {
  switch (node.type) {
    case "ConditionalExpression":
      return [node.consequent, node.alternate];
    case "LogicalExpression":
      return [node.left, node.right];
    case "ArrayExpression":
    case "BigIntLiteral":
    case "BooleanLiteral":
    case "JSXElement":
    case "JSXFragment":
    case "NullLiteral":
    case "NumericLiteral":
    case "StringLiteral":
    case "TemplateLiteral":
    case "UnaryExpression":
    case "UpdateExpression":
      return [];
    case "ObjectExpression":
      return node.properties.some(mayGiveThen) ? undefined : [];
    case "BinaryExpression":
      return node.operator === "|>" ? undefined : [];
    default:
      return undefined;
  }
}
