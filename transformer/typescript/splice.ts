// Applies the core's edits to TypeScript's syntax tree, by rebuilding the nodes on the way to each.
import type TS from "typescript";
import { ANNOTATION, asProgram, type Edit, type Plan, type Syntax } from "../core/syntax.ts";
import { pathsTo } from "../core/walk.ts";
import { type Part, parseSnippet } from "./snippet.ts";
import { countDirectives } from "./syntax.ts";

export function splice(
  ts: typeof TS,
  context: TS.TransformationContext,
  file: TS.SourceFile,
  syntax: Syntax<TS.Node>,
  plan: Plan<TS.Node>,
): TS.SourceFile {
  const { factory } = context;
  const prefixes = new Set<TS.Node>();

  /** The emitter prints a comment on the line of a keyword after that keyword, which is no longer where it belongs. */
  function keepAnnotations(part: TS.Node): void {
    for (const { pos, end, kind } of (part.pos >= 0 && ts.getTrailingCommentRanges(file.text, part.pos)) || []) {
      const comment = file.text.slice(pos + 2, end - 2);
      if (kind === ts.SyntaxKind.MultiLineCommentTrivia && ANNOTATION.test(comment))
        ts.addSyntheticLeadingComment(part, kind, comment);
    }
  }

  function fill(edit: Edit<TS.Node>, part: Part, origin: TS.Node): readonly TS.Statement[] {
    // In a list of arguments it prints them by itself.
    if (part && "kind" in part && !edit.before.endsWith("(")) keepAnnotations(part);
    const [wrapper] = parseSnippet(ts, context, asProgram(edit, part !== undefined), part, origin);
    return (wrapper as TS.FunctionDeclaration).body?.statements ?? [];
  }

  function withStatements(edit: Edit<TS.Node>, block: TS.Block): TS.Block {
    const own = block.statements.filter((each) => !prefixes.has(each));
    const from = block.statements.indexOf(own[countDirectives(ts, block.statements) + (edit.from ?? 0) - 1]) + 1;
    const statements = [...block.statements.slice(0, from), ...fill(edit, block.statements.slice(from), block)];
    return ts.setTextRange(ts.setOriginalNode(factory.createBlock(statements, true), block), block);
  }

  function withBody(edit: Edit<TS.Node>, fn: TS.FunctionLikeDeclaration): TS.Node {
    const body = fn.body as TS.ConciseBody;
    const origin = (edit.node as TS.FunctionLikeDeclaration).body ?? body;
    const block = ts.isBlock(body)
      ? withStatements(edit, body)
      : ts.setSourceMapRange(factory.createBlock(fill(edit, body, origin), true), origin);
    return ts.visitEachChild(fn, (child) => (child === body ? block : child), context);
  }

  function partOf(edit: Edit<TS.Node>, node: TS.Node): Part {
    if (edit.kind === "return") return (node as TS.ReturnStatement).expression;
    if (edit.kind === "expression") return node as TS.Expression;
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
    if (edit.kind === "body")
      return ts.isBlock(node) ? withStatements(edit, node) : withBody(edit, node as TS.FunctionLikeDeclaration);
    const [statement] = fill(edit, partOf(edit, node), edit.node);
    if (edit.kind === "expression")
      return ts.setSourceMapRange((statement as TS.ExpressionStatement).expression, edit.node);
    return edit.kind === "statement" ? statement : ts.setTextRange(statement, edit.node);
  }

  const edits = new Map<TS.Node, Edit<TS.Node>[]>();
  for (const edit of plan.edits) edits.set(edit.node, [...(edits.get(edit.node) ?? []), edit]);
  const onPath = pathsTo<TS.Node>(edits, file, syntax.forEachChild);
  function visit(node: TS.Node): TS.Node | TS.Node[] {
    if (!onPath.has(node)) return node;
    const visited = ts.visitEachChild(node, visit, context);
    // With no place, the keyword takes no comments from its operand.
    const isPause = edits.has(node) && (ts.isAwaitExpression(node) || ts.isYieldExpression(node)) && visited !== node;
    if (isPause) ts.setSourceMapRange(ts.setTextRange(visited, { pos: -1, end: -1 }), node);
    const own = edits.get(node) ?? [];
    const edited = own.filter(({ kind }) => kind !== "prefix").reduce(apply, visited);
    const prefix = own.find(({ kind }) => kind === "prefix");
    if (!prefix) return edited;
    const [statement] = fill(prefix, undefined, node);
    prefixes.add(statement);
    return [statement, edited];
  }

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
