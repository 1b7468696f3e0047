// Describes TypeScript's syntax tree to the core.
import type TS from "typescript";
import { computedName } from "../core/names.ts";
import { binding, type FunctionShape, type Pattern, type Shape, type Span, type Syntax } from "../core/syntax.ts";
import { describeStatement } from "./statements.ts";
import { alternativesOf, isAssignment } from "./values.ts";

type Node = TS.Node;

export function countDirectives(ts: typeof TS, statements: readonly TS.Statement[]): number {
  const index = statements.findIndex(
    (each) => !(ts.isExpressionStatement(each) && ts.isStringLiteral(each.expression)),
  );
  return index < 0 ? statements.length : index;
}

export function typescriptSyntax(ts: typeof TS, file: TS.SourceFile): Syntax<Node> {
  const Kind = ts.SyntaxKind;
  const FORMS: Partial<Record<TS.SyntaxKind, FunctionShape<Node>["form"]>> = {
    [Kind.FunctionDeclaration]: "declaration",
    [Kind.FunctionExpression]: "expression",
    [Kind.ArrowFunction]: "arrow",
    [Kind.MethodDeclaration]: "method",
    [Kind.Constructor]: "constructor",
    [Kind.GetAccessor]: "get",
    [Kind.SetAccessor]: "set",
  };

  function span(node: Node): Span {
    return node.pos < 0 ? { start: -1, end: -1 } : { start: node.getStart(file), end: node.end };
  }

  function has(node: Node, modifier: TS.SyntaxKind): boolean {
    return (node as TS.HasModifiers).modifiers?.some((each) => each.kind === modifier) === true;
  }

  function literalKey(key: Node): string | undefined {
    return ts.isMemberName(key) || ts.isLiteralExpression(key) ? key.text : undefined;
  }

  function dottedName(node: Node): string | undefined {
    const parts: (string | undefined)[] = [];
    let object = node;
    for (; ts.isPropertyAccessExpression(object) || ts.isElementAccessExpression(object); object = object.expression) {
      const key = "name" in object ? object.name : object.argumentExpression;
      parts.push("name" in object || !ts.isIdentifier(key) ? literalKey(key) : undefined);
    }
    const isKeyword = object.kind === Kind.ThisKeyword || object.kind === Kind.SuperKeyword;
    parts.push(isKeyword ? ts.tokenToString(object.kind) : ts.isIdentifier(object) ? object.text : undefined);
    return parts.includes(undefined) ? undefined : parts.reverse().join(".");
  }

  function access(node: Node): { key: string; object?: Node } | undefined {
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === Kind.CommaToken) return access(node.right);
    if (ts.isPropertyAccessExpression(node)) return { key: node.name.text, object: node.expression };
    const key = ts.isElementAccessExpression(node) ? undefined : dottedName(node);
    return key === undefined ? undefined : { key };
  }

  function patternOfName(name: TS.BindingName): Pattern {
    if (ts.isIdentifier(name)) return { kind: "name", name: name.text };
    if (ts.isArrayBindingPattern(name))
      return { kind: "array", elements: name.elements.map((each) => ("name" in each ? patternOf(each) : undefined)) };
    const keyOf = (each: TS.BindingElement): string | undefined => literalKey(each.propertyName ?? each.name);
    return { kind: "object", properties: name.elements.map((each) => ({ key: keyOf(each), value: patternOf(each) })) };
  }

  function patternOf(node: TS.ParameterDeclaration | TS.BindingElement | TS.VariableDeclaration): Pattern {
    const pattern = patternOfName(node.name);
    return "dotDotDotToken" in node && node.dotDotDotToken ? { kind: "rest", of: pattern } : pattern;
  }

  /** Where the first token after the decorators and modifiers starts. */
  function afterModifiers(node: Node): number {
    const modifiers = (node as TS.HasModifiers).modifiers;
    if (!modifiers || modifiers.end < 0) return span(node).start;
    const scanner = ts.createScanner(file.languageVersion, true, undefined, file.text, undefined, modifiers.end);
    scanner.scan();
    return scanner.getTokenStart?.() ?? scanner.getTokenPos(); // TypeScript 5.0 has only the second.
  }

  function named(node: Node): { name: string | undefined; at: number; exported: boolean } {
    const exported = has(node, Kind.ExportKeyword);
    const key: Node | undefined = (node as TS.NamedDeclaration).name;
    if (ts.isConstructorDeclaration(node)) return { name: "constructor", at: afterModifiers(node), exported };
    if (!key)
      return { name: has(node, Kind.DefaultKeyword) ? "default" : undefined, at: afterModifiers(node), exported };
    if (!ts.isComputedPropertyName(key)) return { name: literalKey(key), at: span(key).start, exported };
    const name = ts.isStringLiteral(key.expression) ? key.expression.text : computedName(dottedName(key.expression));
    return { name, at: span(key.expression).start, exported };
  }

  function statementsOf({ statements }: TS.Block): TS.Statement[] {
    return statements.slice(countDirectives(ts, statements));
  }

  function directives(node: Node): string[] {
    const statements: readonly TS.Statement[] = ts.isBlock(node) || ts.isSourceFile(node) ? node.statements : [];
    const prologue = statements.slice(0, countDirectives(ts, statements)) as TS.ExpressionStatement[];
    return prologue.map(({ expression }) => (expression as TS.StringLiteral).text);
  }

  function usingOf({ flags }: TS.VariableDeclarationList): "sync" | "async" | undefined {
    if (!(flags & ts.NodeFlags.Using)) return undefined;
    return (flags & ts.NodeFlags.BlockScoped) === ts.NodeFlags.AwaitUsing ? "async" : "sync";
  }

  function describeFunction(node: TS.FunctionLikeDeclaration, form: FunctionShape<Node>["form"]): Shape<Node> {
    const { body } = node;
    const async = has(node, Kind.AsyncKeyword);
    const generator = node.asteriskToken !== undefined;
    const target = file.languageVersion;
    // For an old target, the body moves into a helper's callback, and only an `arguments` that was checked follows it.
    const isMoved = (async && target < ts.ScriptTarget.ES2018) || (generator && target < ts.ScriptTarget.ES2015);
    return {
      kind: "function",
      form,
      ...named(node),
      async,
      generator,
      params: node.parameters.filter(({ name }) => !ts.isIdentifier(name) || name.text !== "this").map(patternOf),
      hasParameterProperties: node.parameters.some((each) => ts.isParameterPropertyDeclaration(each, node)),
      hasArguments: form !== "arrow" && !isMoved,
      key: node.name,
      body,
      statements: body && ts.isBlock(body) ? statementsOf(body) : undefined,
      expression: body && ts.isBlock(body) ? undefined : body,
    };
  }

  function describeExpression(node: Node): Shape<Node> | undefined {
    if (ts.isCallExpression(node)) {
      const { expression: target, arguments: args } = node;
      return { kind: "call", form: "call", target, callee: dottedName(target), args };
    }
    if (ts.isNewExpression(node))
      return { kind: "call", form: "new", target: node.expression, args: node.arguments ?? [] };
    if (ts.isTaggedTemplateExpression(node)) return { kind: "call", form: "template", target: node.tag, args: [] };
    if (ts.isObjectLiteralExpression(node)) return { kind: "object" };
    if (ts.isBinaryExpression(node) && isAssignment(ts, node))
      return binding("assignment", { name: dottedName(node.left), at: span(node).start }, node.right);
    if (ts.isAwaitExpression(node)) return { kind: "pause", operand: node.expression, keyword: "await" };
    if (ts.isYieldExpression(node))
      return { kind: "pause", operand: node.expression, keyword: node.asteriskToken ? "yield*" : "yield" };
    return undefined;
  }

  function describeDeclaration(node: Node): Shape<Node> | undefined {
    if (ts.isClassLike(node)) return { kind: "class", ...named(node) };
    if (ts.isVariableDeclaration(node)) return binding("variable", named(node), node.initializer);
    if (ts.isPropertyAssignment(node) || ts.isPropertyDeclaration(node))
      return binding("member", named(node), node.initializer);
    if (ts.isShorthandPropertyAssignment(node)) return binding("member", named(node), node.name);
    if (ts.isVariableStatement(node))
      return { kind: "group", inner: [node.declarationList], exported: has(node, Kind.ExportKeyword) };
    if (ts.isVariableDeclarationList(node)) {
      const patterns = node.declarations.map(patternOf);
      const declared = node.flags & ts.NodeFlags.BlockScoped ? { lexicals: patterns } : { vars: patterns };
      return { kind: "group", inner: node.declarations, ...declared, using: usingOf(node) };
    }
    if (ts.isEnumDeclaration(node))
      return { kind: "group", inner: [], lexicals: [{ kind: "name", name: node.name.text }] };
    if (ts.isExportAssignment(node)) {
      const place = { name: node.isExportEquals ? undefined : "default", at: span(node).start };
      return { ...binding("export", place, node.expression), exported: true };
    }
    const list = ts.isExportDeclaration(node) && !node.moduleSpecifier && !node.isTypeOnly && node.exportClause;
    if (!list || !ts.isNamedExports(list)) return undefined;
    return { kind: "export-list", locals: list.elements.map((each) => (each.propertyName ?? each.name).text) };
  }

  function describeOther(node: Node): Shape<Node> | undefined {
    if (ts.isBlock(node)) {
      const disposes = node.statements.some((each) => ts.isVariableStatement(each) && usingOf(each.declarationList));
      return disposes ? { kind: "scope", statements: statementsOf(node) } : undefined;
    }
    if (ts.isForOfStatement(node)) {
      const { awaitModifier, initializer, expression: operand, statement: body } = node;
      return { kind: "loop", awaits: awaitModifier !== undefined, binding: initializer, operand, body };
    }
    if (ts.isTryStatement(node)) {
      const { catchClause, finallyBlock: finalizer } = node;
      return { kind: "try", caught: catchClause?.variableDeclaration, handler: catchClause?.block, finalizer };
    }
    if (ts.isLabeledStatement(node)) return { kind: "label", body: node.statement };
    if (ts.isReturnStatement(node)) return { kind: "return", value: node.expression };
    if (ts.isThrowStatement(node)) return { kind: "throw" };
    if (ts.isWithStatement(node)) return { kind: "with" };
    if (ts.isDecorator(node)) return { kind: "decorator" };
    if (ts.isJsxAttribute(node))
      return { kind: "attribute", attribute: file.text.slice(span(node.name).start, node.name.end) };
    if (ts.isExternalModuleReference(node))
      return { kind: "call", form: "call", target: node, callee: "require", args: [] };
    return undefined;
  }

  function describe(node: Node): Shape<Node> | undefined {
    const form = FORMS[node.kind];
    if (form) return describeFunction(node as TS.FunctionLikeDeclaration, form);
    if (ts.isToken(node)) return undefined; // Half of all nodes are tokens, and none needs the tests below.
    const isGroup =
      ts.isExpressionStatement(node) ||
      ts.isParenthesizedExpression(node) ||
      ts.isAssertionExpression(node) ||
      ts.isSatisfiesExpression(node) ||
      ts.isNonNullExpression(node) ||
      ts.isExpressionWithTypeArguments(node);
    if (isGroup) return { kind: "group", inner: [node.expression] };
    return describeExpression(node) ?? describeDeclaration(node) ?? describeOther(node);
  }

  return {
    forEachChild: (node, visit) => void ts.forEachChild(node, (child) => void visit(child)),
    describe,
    statement: (node) => describeStatement(ts, node),
    alternatives: (node) => alternativesOf(ts, node),
    access,
    directives,
    span,
  };
}
