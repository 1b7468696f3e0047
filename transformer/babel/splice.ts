// Applies the core's edits to Babel's syntax tree, in place.
import type * as t from "@babel/types";
import { asProgram, type Edit, HOLE, type Plan } from "../core/syntax.ts";
import { walk } from "../core/walk.ts";
import { parse } from "./parser.ts";
import { forEachChild } from "./syntax.ts";

/** Keeps the node's identity, which its parent and later edits hold. */
function become(node: t.Node, other: t.Node): void {
  for (const key of Object.keys(node)) delete node[key as keyof t.Node];
  Object.assign(node, other);
}

/** Recovers from errors, because a snippet may use a label or a private name that is declared outside it. */
function parseSnippet(code: string, enter?: (node: t.Node) => void): t.Statement[] {
  const { program } = parse(code, { sourceType: "unambiguous", errorRecovery: true, attachComment: false });
  const nodes: t.Node[] = [];
  walk<t.Node, void>(program, forEachChild, undefined, (node) => void nodes.push(node));
  for (const node of nodes) {
    node.start = node.end = node.loc = undefined;
    if ("body" in node && Array.isArray(node.body)) {
      node.body = (node.body as t.Statement[]).filter((each) => each.type !== "EmptyStatement") as never;
    }
  }
  if (enter) nodes.forEach(enter);
  return program.body;
}

const isHole = (node: t.Node): boolean => node.type === "Identifier" && node.name === HOLE;

/** The edit's statements round `part`. The statement that holds an expression maps to `origin` in the source. */
function fill(edit: Edit<t.Node>, part: t.Statement[] | t.Expression | undefined, origin: t.Node): t.Statement[] {
  const [wrapper] = parseSnippet(asProgram(edit, part !== undefined), (node) => {
    if (Array.isArray(part)) {
      if (node.type !== "BlockStatement") return;
      node.body = node.body.flatMap((each) =>
        each.type === "ExpressionStatement" && isHole(each.expression) ? part : each,
      );
      return;
    }
    if (node.type === "ExpressionStatement" || node.type === "ReturnStatement") node.loc = origin.loc;
    if (part) replaceHole(node, part);
  });
  return (wrapper as t.FunctionDeclaration).body.body;
}

function replaceHole(node: t.Node, part: t.Expression): void {
  if (node.type === "AssignmentExpression" && isHole(node.right)) node.right = part;
  else if (node.type === "ReturnStatement" && node.argument && isHole(node.argument)) node.argument = part;
  else if (node.type === "CallExpression" && node.arguments.some(isHole)) node.arguments = [part];
}

function replaceStatement(edit: Edit<t.Node>, part: t.Statement[] | t.Expression | undefined): void {
  const { loc, leadingComments, trailingComments } = edit.node;
  become(edit.node, { ...fill(edit, part, edit.node)[0], loc, leadingComments, trailingComments });
}

function apply(edit: Edit<t.Node>): void {
  const { node } = edit;
  const bare = { ...node, leadingComments: undefined, trailingComments: undefined };
  if (edit.kind === "return") replaceStatement(edit, (node as t.ReturnStatement).argument ?? undefined);
  else if (edit.kind === "statement") replaceStatement(edit, [bare as t.Statement]);
  else if (edit.kind === "declaration")
    replaceStatement(edit, { ...(bare as t.FunctionDeclaration), type: "FunctionExpression", id: null });
  else {
    const fn = node as t.ArrowFunctionExpression;
    if (fn.body.type === "BlockStatement") fn.body = { ...fn.body, body: fill(edit, fn.body.body, fn.body) };
    else {
      fn.body = { type: "BlockStatement", directives: [], body: fill(edit, fn.body, fn.body) };
      fn.expression = false;
    }
  }
}

export function splice(program: t.Program, plan: Plan<t.Node>): void {
  plan.edits.forEach(apply);
  const [header] = parseSnippet(plan.header);
  program.body = [header, ...program.body, ...parseSnippet(plan.footer)];
}
