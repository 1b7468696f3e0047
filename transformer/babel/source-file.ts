import type * as t from "@babel/types";
import type { ModuleClues } from "../core/module-kind.ts";
import type { SourceFile } from "../core/plan.ts";
import { walk } from "../core/walk.ts";
import { babelSyntax, forEachChild, span } from "./syntax.ts";

function usesImportMeta(program: t.Program, text: string): boolean {
  if (!text.includes("import.meta")) return false;
  let found = false;
  walk<t.Node, void>(program, forEachChild, undefined, (node) => {
    found ||= node.type === "MetaProperty" && node.meta.name === "import";
  });
  return found;
}

function moduleSyntaxOf(program: t.Program, text: string): ModuleClues["moduleSyntax"] {
  const declarations = program.body.filter((node) => /^(Import|Export\w+)Declaration$/.test(node.type));
  const isErased = (node: t.Node): boolean =>
    ("importKind" in node && node.importKind === "type") || ("exportKind" in node && node.exportKind === "type");
  if (!declarations.every(isErased) || program.extra?.topLevelAwait || usesImportMeta(program, text)) return "values";
  return declarations.length > 0 ? "types" : undefined;
}

export function babelSourceFile(ast: t.File, text: string, fileName: string): SourceFile<t.Node> {
  return {
    fileName,
    text,
    root: ast.program,
    syntax: babelSyntax(text),
    comments: (ast.comments ?? []).map(span),
    moduleSyntax: moduleSyntaxOf(ast.program, text),
  };
}
