// Whether statements can move into a block of their own without changing what a name means.
import { boundNames, type Item, is, type Outline, textOf } from "./outline.ts";
import type { GroupShape } from "./syntax.ts";
import type { TimedFunction } from "./timed-function.ts";

/** The declaration that a statement is, if it is one of variables or of an enum. */
export function declarationOf<N>(outline: Outline<N>, statement: N): Item<N, GroupShape<N>> | undefined {
  const item = outline.byNode.get(statement);
  if (!is(item, "group")) return undefined;
  if (item.shape.vars || item.shape.lexicals) return item;
  return item.shape.inner.length === 1 ? declarationOf(outline, item.shape.inner[0]) : undefined;
}

/** The names that a statement declares for its block. In sloppy mode a function may have labels. */
export function blockScopedNames<N>(outline: Outline<N>, statement: N): string[] {
  const item = outline.byNode.get(statement);
  if (is(item, "label")) return blockScopedNames(outline, item.shape.body);
  if (is(item, "function") || is(item, "class")) return item.shape.name === undefined ? [] : [item.shape.name];
  return declarationOf(outline, statement)?.shape.lexicals?.flatMap(boundNames) ?? [];
}

const ESCAPE = /\\u(?:([\da-f]{4})|\{([\da-f]{1,5})\})/gi;
const WORD = /(?<!(?<!\.)\.|[\p{ID_Continue}$])[\p{ID_Continue}$]+/gu;

/** The words of some code that may be variables, which leaves out those after a dot. */
function wordsOf(code: string): string[] {
  const unescaped = code.replace(ESCAPE, (_, short, long) => String.fromCodePoint(Number.parseInt(short ?? long, 16)));
  return unescaped.match(WORD) ?? [];
}

/**
 * The least index, of at least `from`, from which the statements can move into a block. Those before it must not mention
 * a name that the rest declares. What replaces a clashing declaration is called first in the function, so it stays out too.
 */
export function firstEnclosable<N>(timed: TimedFunction<N>, statements: readonly N[], from: number): number {
  const { outline, body } = timed;
  const declaredAt = new Map<string, number>();
  let first = from;
  for (const [index, node] of statements.entries()) {
    if (body.clashing.has(node)) first = Math.max(first, index + 1);
    // Direct `eval` can read any name.
    for (const name of blockScopedNames(outline, node)) declaredAt.set(name, index).set("eval", index);
  }
  for (let index = 0; index < first; index++) {
    const words = wordsOf(textOf(timed, statements[index]));
    for (const word of words) first = Math.max(first, (declaredAt.get(word) ?? -1) + 1);
  }
  return first;
}
