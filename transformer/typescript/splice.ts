// Applies the core's edits to TypeScript's syntax tree, by rebuilding the nodes on the way to each.
import type TS from "typescript";
import { asProgram, type Edit, type Plan, type Syntax } from "../core/syntax.ts";
import { walk } from "../core/walk.ts";
import { type Part, parseSnippet } from "./snippet.ts";
import { countDirectives } from "./syntax.ts";

interface Trail {
  node: TS.Node;
  up: Trail | undefined;
}

/** The edited nodes and their ancestors. Visiting only these spares the stack and the time. */
function pathsTo(edited: Map<TS.Node, unknown>, file: TS.SourceFile, syntax: Syntax<TS.Node>): Set<TS.Node> {
  const onPath = new Set<TS.Node>();
  walk<TS.Node, Trail | undefined>(file, syntax.forEachChild, undefined, (node, up) => {
    const trail = { node, up };
    if (!edited.has(node)) return trail;
    for (let step: Trail | undefined = trail; step && !onPath.has(step.node); step = step.up) onPath.add(step.node);
    return trail;
  });
  return onPath;
}

export function splice(
  ts: typeof TS,
  context: TS.TransformationContext,
  file: TS.SourceFile,
  syntax: Syntax<TS.Node>,
  plan: Plan<TS.Node>,
): TS.SourceFile {
  const { factory } = context;

  function fill(edit: Edit<TS.Node>, part: Part, origin: TS.Node): readonly TS.Statement[] {
    const [wrapper] = parseSnippet(ts, context, asProgram(edit, part !== undefined), part, origin);
    return (wrapper as TS.FunctionDeclaration).body?.statements ?? [];
  }

  function withBody(edit: Edit<TS.Node>, fn: TS.FunctionLikeDeclaration): TS.Node {
    const body = fn.body as TS.ConciseBody;
    let block: TS.Block;
    if (ts.isBlock(body)) {
      const directives = body.statements.slice(0, countDirectives(ts, body.statements));
      const statements = [...directives, ...fill(edit, body.statements.slice(directives.length), body)];
      block = ts.setTextRange(ts.setOriginalNode(factory.createBlock(statements, true), body), body);
    } else block = factory.createBlock(fill(edit, body, body), true);
    return ts.visitEachChild(fn, (child) => (child === body ? block : child), context);
  }

  function partOf(edit: Edit<TS.Node>, node: TS.Node): Part {
    if (edit.kind === "return") return (node as TS.ReturnStatement).expression;
    if (edit.kind === "statement") return [node as TS.Statement];
    const { modifiers, asteriskToken, typeParameters, parameters, type, body } = node as TS.FunctionExpression;
    const expression = factory.createFunctionExpression(
      modifiers,
      asteriskToken,
      undefined,
      typeParameters,
      parameters,
      type,
      body,
    );
    return ts.setSourceMapRange(ts.setOriginalNode(expression, node), node);
  }

  function apply(node: TS.Node, edit: Edit<TS.Node>): TS.Node {
    if (edit.kind === "body" || edit.kind === "expression-body")
      return withBody(edit, node as TS.FunctionLikeDeclaration);
    const [statement] = fill(edit, partOf(edit, node), edit.node);
    return edit.kind === "statement" ? statement : ts.setTextRange(statement, edit.node);
  }

  const edits = new Map<TS.Node, Edit<TS.Node>[]>();
  for (const edit of plan.edits) edits.set(edit.node, [...(edits.get(edit.node) ?? []), edit]);
  const onPath = pathsTo(edits, file, syntax);
  const visit = (node: TS.Node): TS.Node =>
    onPath.has(node) ? (edits.get(node) ?? []).reduce(apply, ts.visitEachChild(node, visit, context)) : node;

  const { statements } = ts.visitEachChild(file, visit, context);
  const directives = countDirectives(ts, statements);
  const whole = [
    ...statements.slice(0, directives),
    ...parseSnippet(ts, context, plan.header),
    ...statements.slice(directives),
    ...parseSnippet(ts, context, plan.footer),
  ];
  return factory.updateSourceFile(file, ts.setTextRange(factory.createNodeArray(whole), file.statements));
}
