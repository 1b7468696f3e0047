import type TS from "typescript";
import type { ModuleClues } from "../core/module-kind.ts";
import type { SourceFile } from "../core/plan.ts";
import type { Span, Syntax } from "../core/syntax.ts";
import { mayHoldTag } from "../core/tags.ts";
import { walk } from "../core/walk.ts";
import { typescriptSyntax } from "./syntax.ts";

/** The tree has no list of comments. Outside its literals, though, whatever looks like a comment is one. */
function findComments(ts: typeof TS, file: TS.SourceFile, syntax: Syntax<TS.Node>): Span[] {
  if (!mayHoldTag(file.text)) return [];
  const literals: Span[] = [{ start: 0, end: ts.getShebang(file.text)?.length ?? 0 }];
  walk<TS.Node, void>(ts.getOriginalNode(file), syntax.forEachChild, undefined, (node) => {
    if (ts.isJsxText(node)) literals.push({ start: node.pos, end: node.end });
    else if (ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node)) literals.push(syntax.span(node));
  });
  literals.sort((a, b) => a.start - b.start); // ts-jest reorders statements in place.
  return literals.flatMap(({ end: from }, index) =>
    [...file.text.slice(from, literals[index + 1]?.start).matchAll(/\/\/.*|\/\*[\s\S]*?\*\//g)].map((match) => ({
      start: from + match.index,
      end: from + match.index + match[0].length,
    })),
  );
}

function moduleCluesOf(
  ts: typeof TS,
  file: TS.SourceFile,
  options: TS.CompilerOptions,
  target: TS.ScriptTarget,
): ModuleClues {
  const { ModuleKind } = ts;
  const isModule = ts.isExternalModule(file);
  const setting = options.module ?? (target < ts.ScriptTarget.ES2015 ? ModuleKind.CommonJS : ModuleKind.ES2015);
  const followsNode = setting >= ModuleKind.Node16 && setting !== ModuleKind.Preserve;
  const byExtension = setting !== ModuleKind.Preserve && /\.[cm][jt]s$/.test(file.fileName);
  const format = followsNode ? (file.impliedNodeFormat ?? ModuleKind.CommonJS) : setting;
  // A plain `require` needs no helper, which `importHelpers` and `noEmitHelpers` would leave to the user.
  const isCommonJs = byExtension
    ? /\.c[jt]s$/.test(file.fileName)
    : format === ModuleKind.CommonJS || format === ModuleKind.None;
  if (isCommonJs) return { known: "commonjs", moduleSyntax: undefined };
  if (followsNode || byExtension) return { known: "module", moduleSyntax: undefined };
  if (format < ModuleKind.ES2015) return { known: isModule ? "module" : "commonjs", moduleSyntax: undefined };
  const importsOrExports = file.statements.some(
    (node) =>
      ts.isImportDeclaration(node) ||
      ts.isExportDeclaration(node) ||
      (ts.isExportAssignment(node) && !node.isExportEquals) ||
      (ts.canHaveModifiers(node) && node.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword)),
  );
  return { moduleSyntax: importsOrExports ? "values" : isModule ? "types" : undefined };
}

export function typescriptSourceFile(
  ts: typeof TS,
  file: TS.SourceFile,
  options: TS.CompilerOptions,
): SourceFile<TS.Node> {
  const target = file.languageVersion;
  const syntax = typescriptSyntax(ts, file, target);
  return {
    fileName: file.fileName,
    text: file.text,
    root: file,
    syntax,
    // Before 5.2, TypeScript does not find `super()` inside a `try`, as an unknown compiler may not.
    types: /^5\.[01]$/.test(ts.versionMajorMinor) ? "kept" : "stripped",
    comments: findComments(ts, file, syntax),
    sharesGlobalScope: !ts.isExternalModule(file),
    ...moduleCluesOf(ts, file, options, target),
  };
}
