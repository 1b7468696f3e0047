// Describes TypeScript's syntax tree to the core.
import type TS from "typescript";
import { computedName } from "../core/names.ts";
import { binding, type FunctionShape, type Pattern, type Shape, type Span, type Syntax } from "../core/syntax.ts";
import { describeStatement } from "./statements.ts";
import { alternativesOf } from "./values.ts";

type Node = TS.Node;

export function countDirectives(ts: typeof TS, statements: readonly TS.Statement[]): number {
  const index = statements.findIndex(
    (each) => !(ts.isExpressionStatement(each) && ts.isStringLiteral(each.expression)),
  );
  return index < 0 ? statements.length : index;
}

export function typescriptSyntax(ts: typeof TS, file: TS.SourceFile, target: TS.ScriptTarget): Syntax<Node> {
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

  function patternOf(node: TS.ParameterDeclaration | TS.BindingElement | TS.VariableDeclaration): Pattern {
    const { name } = node;
    let pattern: Pattern;
    if (ts.isIdentifier(name)) pattern = { kind: "name", name: name.text };
    else if (ts.isArrayBindingPattern(name)) {
      pattern = {
        kind: "array",
        elements: name.elements.map((each) => (ts.isBindingElement(each) ? patternOf(each) : undefined)),
      };
    } else {
      const properties = name.elements.map((each) => ({
        key: literalKey(each.propertyName ?? each.name),
        value: patternOf(each),
      }));
      pattern = { kind: "object", properties };
    }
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
    if (!key) {
      const name = ts.isConstructorDeclaration(node)
        ? "constructor"
        : has(node, Kind.DefaultKeyword)
          ? "default"
          : undefined;
      return { name, at: afterModifiers(node), exported };
    }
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

  function describe(node: Node): Shape<Node> | undefined {
    const form = FORMS[node.kind];
    if (form) return describeFunction(node as TS.FunctionLikeDeclaration, form);
    switch (node.kind) {
      case Kind.ClassDeclaration:
      case Kind.ClassExpression:
        return { kind: "class", ...named(node) };
      case Kind.ObjectLiteralExpression:
        return { kind: "object" };
      case Kind.VariableDeclaration:
        return binding("variable", named(node), (node as TS.VariableDeclaration).initializer);
      case Kind.PropertyAssignment:
      case Kind.PropertyDeclaration:
        return binding("member", named(node), (node as TS.PropertyDeclaration).initializer);
      case Kind.ShorthandPropertyAssignment:
        return binding("member", named(node), (node as TS.ShorthandPropertyAssignment).name);
      case Kind.BinaryExpression: {
        const { left, operatorToken, right } = node as TS.BinaryExpression;
        if (operatorToken.kind < Kind.FirstAssignment || operatorToken.kind > Kind.LastAssignment) return undefined;
        return binding("assignment", { name: dottedName(left), at: span(node).start }, right);
      }
      case Kind.ExportAssignment: {
        const { isExportEquals, expression } = node as TS.ExportAssignment;
        const place = { name: isExportEquals ? undefined : "default", at: span(node).start };
        return { ...binding("export", place, expression), exported: true };
      }
      case Kind.ExportDeclaration: {
        const { exportClause, moduleSpecifier, isTypeOnly } = node as TS.ExportDeclaration;
        if (moduleSpecifier || isTypeOnly || !exportClause || !ts.isNamedExports(exportClause)) return undefined;
        return {
          kind: "export-list",
          locals: exportClause.elements.map((each) => (each.propertyName ?? each.name).text),
        };
      }
      case Kind.VariableStatement:
        return {
          kind: "group",
          inner: [(node as TS.VariableStatement).declarationList],
          exported: has(node, Kind.ExportKeyword),
        };
      case Kind.VariableDeclarationList: {
        const list = node as TS.VariableDeclarationList;
        const patterns = list.declarations.map(patternOf);
        const declared = list.flags & ts.NodeFlags.BlockScoped ? { lexicals: patterns } : { vars: patterns };
        return { kind: "group", inner: list.declarations, ...declared, using: usingOf(list) };
      }
      case Kind.EnumDeclaration:
        return { kind: "group", inner: [], lexicals: [{ kind: "name", name: (node as TS.EnumDeclaration).name.text }] };
      case Kind.Block: {
        const block = node as TS.Block;
        const disposes = block.statements.some((each) => ts.isVariableStatement(each) && usingOf(each.declarationList));
        return disposes ? { kind: "scope", statements: statementsOf(block) } : undefined;
      }
      case Kind.AwaitExpression:
      case Kind.YieldExpression: {
        const { expression, asteriskToken } = node as TS.YieldExpression;
        const keyword = node.kind === Kind.AwaitExpression ? "await" : asteriskToken ? "yield*" : "yield";
        return { kind: "pause", operand: expression, keyword };
      }
      case Kind.ForOfStatement: {
        const { awaitModifier, initializer, expression, statement } = node as TS.ForOfStatement;
        return {
          kind: "loop",
          awaits: awaitModifier !== undefined,
          binding: initializer,
          operand: expression,
          body: statement,
        };
      }
      case Kind.LabeledStatement:
        return { kind: "label", body: (node as TS.LabeledStatement).statement };
      case Kind.ExpressionStatement:
      case Kind.ParenthesizedExpression:
      case Kind.AsExpression:
      case Kind.SatisfiesExpression:
      case Kind.TypeAssertionExpression:
      case Kind.NonNullExpression:
      case Kind.ExpressionWithTypeArguments:
        return { kind: "group", inner: [(node as TS.ParenthesizedExpression).expression] };
      case Kind.CallExpression: {
        const { expression: target, arguments: args } = node as TS.CallExpression;
        return { kind: "call", form: "call", target, callee: dottedName(target), args };
      }
      case Kind.NewExpression: {
        const { expression: target, arguments: args = [] } = node as TS.NewExpression;
        return { kind: "call", form: "new", target, args };
      }
      case Kind.TaggedTemplateExpression:
        return { kind: "call", form: "template", target: (node as TS.TaggedTemplateExpression).tag, args: [] };
      case Kind.JsxAttribute: {
        const { start, end } = span((node as TS.JsxAttribute).name);
        return { kind: "attribute", attribute: file.text.slice(start, end) };
      }
      case Kind.ExternalModuleReference:
        return { kind: "call", form: "call", target: node, callee: "require", args: [] };
      case Kind.ReturnStatement:
        return { kind: "return", value: (node as TS.ReturnStatement).expression };
      case Kind.TryStatement: {
        const { catchClause, finallyBlock } = node as TS.TryStatement;
        return {
          kind: "try",
          caught: catchClause?.variableDeclaration,
          handler: catchClause?.block,
          finalizer: finallyBlock,
        };
      }
      case Kind.ThrowStatement:
        return { kind: "throw" };
      case Kind.WithStatement:
        return { kind: "with" };
      case Kind.Decorator:
        return { kind: "decorator" };
      default:
        return undefined;
    }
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
