// Describes TypeScript's syntax tree to the core.
import type TS from "typescript";
import type { BindingShape, FunctionShape, Pattern, Shape, Span, Syntax } from "../core/syntax.ts";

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
    return scanner.getTokenStart();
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
    const { start, end } = span(key.expression);
    const name = ts.isStringLiteral(key.expression) ? key.expression.text : `[${file.text.slice(start, end)}]`;
    return { name, at: start, exported };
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
      hasArguments: form !== "arrow" && !isMoved,
      statements: body && ts.isBlock(body) ? body.statements.slice(countDirectives(ts, body.statements)) : undefined,
      expression: body && ts.isBlock(body) ? undefined : body,
    };
  }

  function binding(
    role: BindingShape<Node>["role"],
    place: { name: string | undefined; at: number },
    value: Node | undefined,
  ): BindingShape<Node> {
    return {
      kind: "binding",
      role,
      ...place,
      value,
      refersTo: value && ts.isIdentifier(value) ? value.text : undefined,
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
        const { declarations, flags } = node as TS.VariableDeclarationList;
        return {
          kind: "group",
          inner: declarations,
          vars: flags & ts.NodeFlags.BlockScoped ? undefined : declarations.map(patternOf),
        };
      }
      case Kind.ExpressionStatement:
      case Kind.ParenthesizedExpression:
      case Kind.AsExpression:
      case Kind.SatisfiesExpression:
      case Kind.TypeAssertionExpression:
      case Kind.NonNullExpression:
      case Kind.ExpressionWithTypeArguments:
        return { kind: "group", inner: [(node as TS.ParenthesizedExpression).expression] };
      case Kind.CallExpression:
        return {
          kind: "call",
          callee: dottedName((node as TS.CallExpression).expression),
          args: (node as TS.CallExpression).arguments,
        };
      case Kind.ExternalModuleReference:
        return { kind: "call", callee: "require", args: [] };
      case Kind.ReturnStatement:
        return { kind: "return", value: (node as TS.ReturnStatement).expression };
      case Kind.TryStatement:
        return { kind: "try", finalizer: (node as TS.TryStatement).finallyBlock };
      case Kind.WithStatement:
        return { kind: "with" };
      case Kind.Decorator:
        return { kind: "decorator" };
      default:
        return undefined;
    }
  }

  return { forEachChild: (node, visit) => void ts.forEachChild(node, (child) => void visit(child)), describe, span };
}
