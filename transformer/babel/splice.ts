// Applies the core's edits to Babel's syntax tree, in place.
import type * as t from "@babel/types";
import { asProgram, type Edit, HOLE, type Plan } from "../core/syntax.ts";
import { nodesIn, walk } from "../core/walk.ts";
import { parse } from "./parser.ts";
import { forEachChild } from "./syntax.ts";

/** Keeps the node's identity, which its parent and later edits hold. */
function become(node: t.Node, other: t.Node): void {
  for (const key of Object.keys(node)) delete node[key as keyof t.Node];
  Object.assign(node, other);
}

type Part = t.Statement[] | t.Expression | undefined;

const isHole = (node: unknown): boolean => (node as t.Identifier | null)?.name === HOLE;

function fillHole(node: t.Node, part: t.Statement[] | t.Expression): boolean {
  const fields = node as unknown as Record<string, unknown>;
  const holds = Array.isArray(part) ? (each: unknown) => isHole((each as t.ExpressionStatement)?.expression) : isHole;
  for (const [key, value] of Object.entries(fields)) {
    if (Array.isArray(value) && value.some(holds)) fields[key] = value.flatMap((each) => (holds(each) ? part : each));
    else if (holds(value)) fields[key] = part;
    else continue;
    return true;
  }
  return false;
}

class Splicer {
  /** The statements that came from a snippet, and the place of the code that each stands round. */
  readonly added = new Map<t.Node, t.Node["loc"]>();
  readonly prefixes = new Map<t.Node, t.Statement[]>();

  /** Recovers from errors, because a snippet may use a label or a private name that is declared outside it. */
  parse(code: string, part?: Part, origin?: t.Node): t.Statement[] {
    const { program } = parse(code, { sourceType: "unambiguous", errorRecovery: true, attachComment: false });
    const nodes: [node: t.Node, statement: t.Node | undefined][] = [];
    walk<t.Node, t.Node | undefined>(program, forEachChild, undefined, (node, outer) => {
      const statement = node.type === "ExpressionStatement" || node.type === "ReturnStatement" ? node : outer;
      nodes.push([node, statement]);
      return statement;
    });
    for (const [node, statement] of nodes) {
      node.start = node.end = node.loc = undefined;
      if (/(Statement|Declaration|Clause)$/.test(node.type)) this.added.set(node, origin?.loc);
      if ("body" in node && Array.isArray(node.body)) {
        node.body = (node.body as t.Statement[]).filter((each) => each.type !== "EmptyStatement") as never;
      }
      // The statement that holds an expression maps to `origin` in the source.
      if (part && fillHole(node, part) && statement) statement.loc = origin?.loc;
    }
    return program.body;
  }

  fill(edit: Edit<t.Node>, part: Part, origin: t.Node): t.Statement[] {
    const [wrapper] = this.parse(asProgram(edit, part !== undefined), part, origin);
    return (wrapper as t.FunctionDeclaration).body.body;
  }

  replaceStatement(edit: Edit<t.Node>, part: Part): void {
    const { loc, leadingComments, trailingComments } = edit.node;
    const [statement] = this.fill(edit, part, edit.node);
    // A bare `return` has become an assignment, which coverage has to count in its place.
    if (part === undefined && statement.type === "BlockStatement") statement.body[0].loc = loc;
    become(edit.node, { ...statement, loc, leadingComments, trailingComments });
  }

  replaceExpression(edit: Edit<t.Node>): void {
    const { node } = edit;
    const [statement] = this.fill(edit, { ...(node as t.Expression) }, node);
    become(node, { ...(statement as t.ExpressionStatement).expression, loc: node.loc });
  }

  withStatements(edit: Edit<t.Node>, block: t.BlockStatement): t.BlockStatement {
    const { from = 0 } = edit;
    return { ...block, body: [...block.body.slice(0, from), ...this.fill(edit, block.body.slice(from), block)] };
  }

  apply(edit: Edit<t.Node>): void {
    const { kind, node } = edit;
    const bare = { ...node, leadingComments: undefined, trailingComments: undefined };
    if (kind === "expression") this.replaceExpression(edit);
    else if (kind === "prefix") this.prefixes.set(node, this.fill(edit, undefined, node));
    else if (kind === "return") this.replaceStatement(edit, (node as t.ReturnStatement).argument ?? undefined);
    else if (kind === "statement") this.replaceStatement(edit, [bare as t.Statement]);
    else if (kind === "declaration")
      this.replaceStatement(edit, { ...(bare as t.FunctionDeclaration), type: "FunctionExpression", id: null });
    else if (node.type === "BlockStatement") become(node, this.withStatements(edit, node));
    else {
      const fn = node as t.ArrowFunctionExpression;
      if (fn.body.type === "BlockStatement") fn.body = this.withStatements(edit, fn.body);
      else {
        fn.body = { type: "BlockStatement", directives: [], body: this.fill(edit, fn.body, fn.body), loc: fn.body.loc };
        fn.expression = false;
      }
    }
  }

  /** After all other edits, since those count a block's statements, and move them to other lists. */
  insertPrefixes(program: t.Program): void {
    const prefixed = (list: t.Statement[]): t.Statement[] =>
      list.flatMap((each) => [...(this.prefixes.get(each) ?? []), each]);
    for (const node of nodesIn<t.Node>(program, forEachChild)) {
      if (node.type === "BlockStatement") node.body = prefixed(node.body);
      else if (node.type === "SwitchCase") node.consequent = prefixed(node.consequent);
    }
  }
}

/**
 * Babel maps a node that has no place to the last place that it printed, and V8's coverage then counts our branches as
 * the user's. A place with no line maps to nothing. The user's own branches end at our braces, so those keep a line.
 */
function unmap(added: Splicer["added"]): void {
  for (const [node, origin] of added) {
    const end = node.type === "BlockStatement" ? origin?.end : undefined;
    node.loc ??= { ...origin, start: {}, end: end ?? {} } as t.SourceLocation;
  }
}

/**
 * Babel would print the optional chain of a pause bare as the tag of a template, or after `new`. Its transform of
 * generators fails on a node for parentheses, so this has to come after the other plugins.
 */
function parenthesiseChains(program: t.Program): void {
  for (const node of nodesIn<t.Node>(program, forEachChild)) {
    const head =
      node.type === "NewExpression" ? node.callee : node.type === "TaggedTemplateExpression" ? node.tag : undefined;
    if (head?.type === "OptionalCallExpression") {
      become(head, { type: "ParenthesizedExpression", expression: { ...head }, loc: head.loc });
    }
  }
}

/** Gives a last step, to take after every other plugin has run: istanbul would count each node that has any place. */
export function splice(program: t.Program, plan: Plan<t.Node>): () => void {
  const splicer = new Splicer();
  for (const edit of plan.edits) splicer.apply(edit);
  if (splicer.prefixes.size > 0) splicer.insertPrefixes(program);
  program.body = [...splicer.parse(plan.header), ...program.body, ...splicer.parse(plan.footer)];
  return () => {
    parenthesiseChains(program);
    unmap(splicer.added);
  };
}
