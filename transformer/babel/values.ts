import type * as t from "@babel/types";
import { THEN_KEYS } from "../core/syntax.ts";

const HAS_NO_THEN = /^((BigInt|Boolean|Null|Numeric|String|Template)Literal|(Array|Unary|Update)Expression)$|^JSX/;

function mayGiveThen(property: t.ObjectExpression["properties"][number]): boolean {
  if (property.type === "SpreadElement" || property.computed || property.key.type !== "Identifier") return true;
  return THEN_KEYS.includes(property.key.name);
}

/** See `Syntax.alternatives`. */
export function alternativesOf(node: t.Node): t.Node[] | undefined {
  if (node.type === "ConditionalExpression") return [node.consequent, node.alternate];
  if (node.type === "LogicalExpression") return [node.left, node.right];
  if (node.type === "BinaryExpression") return node.operator === "|>" ? undefined : [];
  if (node.type === "ObjectExpression") return node.properties.some(mayGiveThen) ? undefined : [];
  return HAS_NO_THEN.test(node.type) ? [] : undefined;
}
