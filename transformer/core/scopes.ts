// Whether statements can move into a block of their own without changing what a name means.
import { boundNames, type Item, is, type Outline, type Source } from "./outline.ts";
import type { GroupShape } from "./syntax.ts";

/** The declaration that a statement is, if it is one of variables or of an enum. */
export function declarationOf<N>(outline: Outline<N>, statement: N): Item<N, GroupShape<N>> | undefined {
  const item = outline.byNode.get(statement);
  if (!is(item, "group")) return undefined;
  if (item.shape.vars || item.shape.lexicals) return item;
  return item.shape.inner.length === 1 ? declarationOf(outline, item.shape.inner[0]) : undefined;
}

function blockScopedNames<N>(outline: Outline<N>, statement: N): string[] {
  const item = outline.byNode.get(statement);
  if (is(item, "function") || is(item, "class")) return item.shape.name === undefined ? [] : [item.shape.name];
  return declarationOf(outline, statement)?.shape.lexicals?.flatMap(boundNames) ?? [];
}

/** The statements before `from` must not mention a name that the rest declares, except after a dot. */
export function canEnclose<N>({ text, outline, syntax }: Source<N>, statements: readonly N[], from: number): boolean {
  const declared = new Set(statements.slice(from).flatMap((node) => blockScopedNames(outline, node)));
  if (declared.size === 0) return true;
  const before = text.slice(syntax.span(statements[0]).start, syntax.span(statements[from - 1]).end);
  const words = before.match(/(?<!(?<!\.)\.|[\p{ID_Continue}$])[\p{ID_Continue}$]+/gu) ?? [];
  return !words.some((word) => declared.has(word) || word === "eval");
}
