import type * as t from "@babel/types";
import type { StatementShape } from "../core/syntax.ts";

const INERT =
  /^(EmptyStatement|FunctionDeclaration|TSDeclareFunction|(TS)?(TypeAlias|Interface|OpaqueType|Declare)\w*)$/;

export function describeStatement(node: t.Node): StatementShape<t.Node> {
  switch (node.type) {
    case "BlockStatement":
      return { role: "block", lists: [node.body] };
    case "LabeledStatement":
      return { role: "label", alone: [node.body] };
    case "IfStatement":
      return { role: "plain", alone: [node.consequent, node.alternate] };
    case "SwitchStatement":
      return { role: "plain", lists: node.cases.map(({ consequent }) => consequent) };
    case "TryStatement":
      return { role: "plain", alone: [node.block, node.handler?.body, node.finalizer] };
    case "ForOfStatement":
      return { role: "iterates", alone: [node.body] };
    case "ForStatement":
    case "ForInStatement":
    case "WhileStatement":
    case "DoWhileStatement":
      return { role: "loops", alone: [node.body] };
    default:
      return { role: INERT.test(node.type) || ("declare" in node && node.declare) ? "inert" : "plain" };
  }
}
