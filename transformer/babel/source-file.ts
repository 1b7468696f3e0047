import type * as t from "@babel/types";
import type { SourceFile } from "../core/plan.ts";
import { moduleCluesOf } from "./module-clues.ts";
import { quotedIn } from "./quoted.ts";
import { babelSyntax, span } from "./syntax.ts";

export function babelSourceFile(ast: t.File, text: string, fileName: string): SourceFile<t.Node> {
  return {
    fileName,
    text,
    root: ast.program,
    syntax: babelSyntax(text),
    types: /\.[cm]?jsx?$/.test(fileName) ? undefined : "kept",
    importsFiles: ast.program.body.some((node) => "source" in node && node.source),
    comments: (ast.comments ?? []).map(span),
    quoted: () => quotedIn(ast, text),
    ...moduleCluesOf(ast.program, text),
  };
}
