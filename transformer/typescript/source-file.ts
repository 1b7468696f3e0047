import type TS from "typescript";
import { cached } from "../core/cached.ts";
import type { ModuleClues } from "../core/module-kind.ts";
import type { SourceFile } from "../core/plan.ts";
import { mayHoldTag } from "../core/tags.ts";
import { findComments, findLiterals, quotedIn } from "./quoted.ts";
import { typescriptSyntax } from "./syntax.ts";

function moduleCluesOf(ts: typeof TS, file: TS.SourceFile, options: TS.CompilerOptions): ModuleClues {
  const { ModuleKind } = ts;
  const isModule = ts.isExternalModule(file);
  const setting =
    options.module ?? (file.languageVersion < ts.ScriptTarget.ES2015 ? ModuleKind.CommonJS : ModuleKind.ES2015);
  const followsNode = setting >= ModuleKind.Node16 && setting !== ModuleKind.Preserve;
  const byExtension = setting !== ModuleKind.Preserve && /\.[cm][jt]s$/.test(file.fileName);
  const format = followsNode ? (file.impliedNodeFormat ?? ModuleKind.CommonJS) : setting;
  // A plain `require` needs no helper, which `importHelpers` and `noEmitHelpers` would leave to the user.
  const isCommonJs = byExtension
    ? /\.c[jt]s$/.test(file.fileName)
    : format === ModuleKind.CommonJS || format === ModuleKind.None;
  if (isCommonJs) return { known: "commonjs" };
  if (followsNode || byExtension) return { known: "module" };
  if (format < ModuleKind.ES2015) return { known: isModule ? "module" : "commonjs" };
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
  const syntax = typescriptSyntax(ts, file);
  const literals = cached(() => findLiterals(ts, file, syntax));
  const comments = cached(() => findComments(file.text, literals()));
  return {
    fileName: file.fileName,
    text: file.text,
    root: file,
    syntax,
    // Before 5.2, TypeScript does not find `super()` inside a `try`, as an unknown compiler may not.
    types: /^5\.[01]$/.test(ts.versionMajorMinor) ? "kept" : "stripped",
    comments: mayHoldTag(file.text) ? comments() : [],
    quoted: () => quotedIn(file.text, literals(), comments()),
    importsFiles: file.statements.some((node) => "moduleSpecifier" in node && node.moduleSpecifier),
    sharesGlobalScope: !ts.isExternalModule(file),
    ...moduleCluesOf(ts, file, options),
  };
}
