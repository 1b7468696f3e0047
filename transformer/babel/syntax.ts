// Describes Babel's syntax tree to the core. The Babel plugin and `transform` both use it.
import type * as t from "@babel/types";
import { computedName } from "../core/names.ts";
import { binding, type FunctionShape, type Pattern, type Shape, type Span, type Syntax } from "../core/syntax.ts";
import { describeStatement } from "./statements.ts";
import { alternativesOf } from "./values.ts";

type Node = t.Node;
type AnyFunction = t.Function | t.TSDeclareFunction | t.TSDeclareMethod;

const NOT_CHILDREN = new Set(["loc", "extra", "leadingComments", "trailingComments", "innerComments"]);

function isNode(value: unknown): value is Node {
  return typeof (value as Node | undefined)?.type === "string";
}

export function forEachChild(node: Node, visit: (child: Node) => void): void {
  // Nearly half of all nodes are bare names.
  if (node.type === "Identifier" && !node.typeAnnotation && !node.decorators) return;
  for (const key in node) {
    const value: unknown = node[key as keyof Node];
    if (typeof value !== "object" || NOT_CHILDREN.has(key)) continue;
    if (isNode(value)) visit(value);
    else if (Array.isArray(value)) for (const each of value) if (isNode(each)) visit(each);
  }
}

/** A node that another plugin rebuilt often keeps only its `loc`. */
export function span(node: Node | t.Comment): Span {
  return { start: node.start ?? node.loc?.start?.index ?? -1, end: node.end ?? node.loc?.end?.index ?? -1 };
}

function literalKey(key: Node): string | undefined {
  if (key.type === "StringLiteral" || key.type === "NumericLiteral" || key.type === "BigIntLiteral")
    return String(key.value);
  if (key.type === "PrivateName") return `#${key.id.name}`;
  return key.type === "Identifier" ? key.name : undefined;
}

function dottedName(node: Node): string | undefined {
  if (node.type === "ThisExpression") return "this";
  if (node.type === "Super") return "super";
  if (node.type === "Identifier") return node.name;
  const parts: (string | undefined)[] = [];
  let object: Node = node;
  for (; object.type === "MemberExpression"; object = object.object) {
    parts.push(object.computed && object.property.type === "Identifier" ? undefined : literalKey(object.property));
  }
  parts.push(object === node ? undefined : dottedName(object));
  return parts.includes(undefined) ? undefined : parts.reverse().join(".");
}

function access(node: Node): { key: string; object?: Node } | undefined {
  if (node.type === "SequenceExpression") return access(node.expressions[node.expressions.length - 1]);
  const isMember = node.type === "MemberExpression" || node.type === "OptionalMemberExpression";
  const key = !isMember ? dottedName(node) : node.computed ? undefined : literalKey(node.property);
  return key === undefined ? undefined : { key, object: isMember ? node.object : undefined };
}

function directives(node: Node): string[] {
  return "directives" in node ? node.directives.map(({ value }) => value.value) : [];
}

function patternOf(node: Node): Pattern {
  switch (node.type) {
    case "TSParameterProperty":
      return patternOf(node.parameter);
    case "AssignmentPattern":
      return patternOf(node.left);
    case "RestElement":
      return { kind: "rest", of: patternOf(node.argument) };
    case "ArrayPattern":
      return { kind: "array", elements: node.elements.map((each) => (each ? patternOf(each) : undefined)) };
    case "ObjectPattern":
      return {
        kind: "object",
        properties: node.properties.map((each) =>
          each.type === "RestElement"
            ? { key: undefined, value: patternOf(each) }
            : { key: each.computed ? undefined : literalKey(each.key), value: patternOf(each.value) },
        ),
      };
    default:
      return { kind: "name", name: (node as t.Identifier).name };
  }
}

function usingOf(node: Node): "sync" | "async" | undefined {
  if (node.type !== "VariableDeclaration") return undefined;
  return node.kind === "using" ? "sync" : node.kind === "await using" ? "async" : undefined;
}

function formOf(node: AnyFunction): FunctionShape<Node>["form"] {
  if (node.type === "ArrowFunctionExpression") return "arrow";
  if (node.type === "FunctionExpression") return "expression";
  return "key" in node ? (node.kind ?? "method") : "declaration";
}

export function babelSyntax(text: string): Syntax<Node> {
  function named(node: Node): { name: string | undefined; at: number } {
    if ("key" in node && isNode(node.key)) {
      const computed = "computed" in node && node.computed && node.key.type !== "StringLiteral";
      return { name: computed ? computedName(dottedName(node.key)) : literalKey(node.key), at: span(node.key).start };
    }
    const id = "id" in node && node.id?.type === "Identifier" ? node.id : undefined;
    if (id) return { name: id.name, at: Math.max(span(id).start, span(node).start) };
    const isDefault = /^(FunctionDeclaration|TSDeclareFunction|ClassDeclaration)$/.test(node.type);
    return {
      name: isDefault ? "default" : undefined,
      at: span(node.type.startsWith("Class") ? (node as t.Class).body : node).start,
    };
  }

  function describeFunction(node: AnyFunction): Shape<Node> {
    const body = "body" in node ? node.body : undefined;
    return {
      kind: "function",
      form: formOf(node),
      ...named(node),
      async: node.async === true,
      generator: node.generator === true,
      params: node.params.filter((param) => param.type !== "Identifier" || param.name !== "this").map(patternOf),
      hasParameterProperties: node.params.some(({ type }) => type === "TSParameterProperty"),
      hasArguments: node.type !== "ArrowFunctionExpression",
      key: "key" in node ? node.key : undefined,
      body,
      statements: body?.type === "BlockStatement" ? body.body : undefined,
      expression: body?.type === "BlockStatement" ? undefined : body,
    };
  }

  function describe(node: Node): Shape<Node> | undefined {
    switch (node.type) {
      case "FunctionDeclaration":
      case "FunctionExpression":
      case "ArrowFunctionExpression":
      case "ObjectMethod":
      case "ClassMethod":
      case "ClassPrivateMethod":
      case "TSDeclareFunction":
      case "TSDeclareMethod":
        return describeFunction(node);
      case "ClassDeclaration":
      case "ClassExpression":
        return { kind: "class", ...named(node) };
      case "ObjectExpression":
        return { kind: "object" };
      case "VariableDeclarator":
        return binding("variable", named(node), node.init);
      case "ObjectProperty":
      case "ClassProperty":
      case "ClassPrivateProperty":
      case "ClassAccessorProperty":
        return binding("member", named(node), node.value);
      case "AssignmentExpression":
        return binding("assignment", { name: dottedName(node.left), at: span(node).start }, node.right);
      case "ExportDefaultDeclaration":
        if (/Declaration$|^TSDeclare/.test(node.declaration.type))
          return { kind: "group", inner: [node.declaration], exported: true };
        return { ...binding("export", { name: "default", at: span(node).start }, node.declaration), exported: true };
      case "TSExportAssignment":
        return binding("export", { name: undefined, at: span(node).start }, node.expression);
      case "ExportNamedDeclaration":
        if (node.declaration) return { kind: "group", inner: [node.declaration], exported: true };
        if (node.source || node.exportKind === "type") return undefined;
        return {
          kind: "export-list",
          locals: node.specifiers.flatMap((each) => ("local" in each && literalKey(each.local)) || []),
        };
      case "VariableDeclaration": {
        const patterns = node.declarations.map(({ id }) => patternOf(id));
        const declared = node.kind === "var" ? { vars: patterns } : { lexicals: patterns };
        return { kind: "group", inner: node.declarations, ...declared, using: usingOf(node) };
      }
      case "TSEnumDeclaration":
        return { kind: "group", inner: [], lexicals: [patternOf(node.id)] };
      case "BlockStatement":
        return node.body.some(usingOf) ? { kind: "scope", statements: node.body } : undefined;
      case "AwaitExpression":
        return { kind: "pause", operand: node.argument, keyword: "await" };
      case "YieldExpression":
        return { kind: "pause", operand: node.argument ?? undefined, keyword: node.delegate ? "yield*" : "yield" };
      case "ForOfStatement":
        return { kind: "loop", awaits: node.await, binding: node.left, operand: node.right, body: node.body };
      case "LabeledStatement":
        return { kind: "label", body: node.body };
      case "ExpressionStatement":
      case "ParenthesizedExpression":
      case "TSAsExpression":
      case "TSSatisfiesExpression":
      case "TSTypeAssertion":
      case "TSNonNullExpression":
      case "TSInstantiationExpression":
      case "TypeCastExpression":
        return { kind: "group", inner: [node.expression] };
      case "CallExpression":
      case "OptionalCallExpression": {
        const { callee: target, arguments: args } = node;
        return { kind: "call", form: "call", target, callee: dottedName(target), args };
      }
      case "NewExpression":
        return { kind: "call", form: "new", target: node.callee, args: node.arguments };
      case "TaggedTemplateExpression":
        return { kind: "call", form: "template", target: node.tag, args: [] };
      case "JSXAttribute":
        return { kind: "attribute", attribute: text.slice(span(node.name).start, span(node.name).end) };
      case "TSExternalModuleReference":
        return { kind: "call", form: "call", target: node, callee: "require", args: [] };
      case "ReturnStatement":
        return { kind: "return", value: node.argument ?? undefined };
      case "TryStatement":
        return {
          kind: "try",
          caught: node.handler?.param ?? undefined,
          handler: node.handler?.body,
          finalizer: node.finalizer ?? undefined,
        };
      case "ThrowStatement":
        return { kind: "throw" };
      case "WithStatement":
        return { kind: "with" };
      case "Decorator":
        return { kind: "decorator" };
      default:
        return undefined;
    }
  }

  return {
    forEachChild,
    describe,
    statement: describeStatement,
    alternatives: alternativesOf,
    access,
    directives,
    span,
  };
}
