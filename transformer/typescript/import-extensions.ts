// For `rewriteRelativeImportExtensions`, TypeScript finds each `import()` and `require()` by descending from the file to
// its position. It stops at our nodes, which have none, so the calls below them are rewritten here, by its own functions.
// Giving our nodes a position would not do: the optional chain of a pause loses it when it is compiled.
import type TS from "typescript";
import type { Syntax } from "../core/syntax.ts";
import { pathsTo, walk } from "../core/walk.ts";

/** Every version that has the option, from 5.7 to 6, has these, and none declares them. */
interface Internals {
  isImportCall(node: TS.Node): boolean;
  isRequireCall(node: TS.Node, needsLiteral: boolean): boolean;
  rewriteModuleSpecifier(specifier: TS.Expression, options: TS.CompilerOptions): TS.Expression;
}

interface ContextInternals {
  getEmitHelperFactory(): { createRewriteRelativeImportExtensionsHelper(specifier: TS.Expression): TS.Expression };
}

export function rewriteImportExtensions(
  ts: typeof TS,
  context: TS.TransformationContext,
  file: TS.SourceFile,
  { forEachChild }: Syntax<TS.Node>,
): TS.SourceFile {
  const options = context.getCompilerOptions();
  if (!options.rewriteRelativeImportExtensions) return file;
  const { isImportCall, isRequireCall, rewriteModuleSpecifier } = ts as typeof TS & Internals;
  const helpers = (context as TS.TransformationContext & ContextInternals).getEmitHelperFactory();
  const isJavaScript = (file.flags & ts.NodeFlags.JavaScriptFile) !== 0;

  const hidden = new Set<TS.Node>();
  walk<TS.Node, boolean>(file, forEachChild, false, (node, isBelowOurs) => {
    if (node.pos < 0) return true;
    if (isBelowOurs && (isImportCall(node) || (isJavaScript && isRequireCall(node, false)))) hidden.add(node);
    return isBelowOurs;
  });

  const onPath = pathsTo<TS.Node>(hidden, file, forEachChild);
  function visit(node: TS.Node): TS.Node {
    if (!onPath.has(node)) return node;
    const visited = ts.visitEachChild(node, visit, context);
    if (!hidden.has(node) || !ts.isCallExpression(visited) || visited.arguments.length === 0) return visited;
    const [specifier, ...rest] = visited.arguments;
    const rewritten = ts.isStringLiteralLike(specifier)
      ? rewriteModuleSpecifier(specifier, options)
      : helpers.createRewriteRelativeImportExtensionsHelper(specifier);
    return ts.factory.updateCallExpression(visited, visited.expression, visited.typeArguments, [rewritten, ...rest]);
  }
  return ts.addEmitHelpers(ts.visitEachChild(file, visit, context), context.readEmitHelpers());
}
