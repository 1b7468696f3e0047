// The names in a source, by position. A minifier has taken them out of the compiled code.
import { babelSourceFile } from "../babel/source-file.ts";
import { valueName } from "../core/callees.ts";
import { createContextFinder } from "../core/context.ts";
import { firstAtOrAfter, lineFinder } from "../core/lines.ts";
import { createNamer } from "../core/names.ts";
import { hasBody, is, outlineOf } from "../core/outline.ts";
import { parseSource } from "./parse.ts";

/** A function's head may hold other functions, as default values. */
const MOST_INNER_HEADS = 8;

/** A line and a column, both from 1, as one number. */
const positionOf = (line: number, column: number): number => line * 2 ** 30 + column;

export interface NamedFunction {
  name: string;
  context: string | undefined;
  line: number;
  isGenerator: boolean;
}

export interface SourceNames {
  /** The function whose head holds this position. A head runs from the function's name to its body. */
  functionAt(line: number, column: number): NamedFunction | undefined;
  hasHeadOn(line: number): boolean;
  /** The name of the awaited or returned value that begins here. */
  valueAt(line: number, column: number): string | undefined;
}

/** It throws for a text that does not parse. */
export function sourceNames(text: string, fileName: string): SourceNames {
  const { root, syntax } = babelSourceFile(parseSource(text, fileName), text, fileName);
  const source = { text, root, syntax, outline: outlineOf(root, syntax) };
  const nameOf = createNamer(source.outline, new Map());
  const contextOf = createContextFinder(source, (fn) => nameOf(fn).name);
  const locate = lineFinder(text);
  function positionAt(offset: number): number {
    const { line, column } = locate(offset);
    return positionOf(line, column);
  }

  const heads = source.outline.items.flatMap((fn) => {
    if (!is(fn, "function") || !hasBody(fn)) return [];
    const body = fn.shape.expression ?? fn.shape.body ?? fn.node;
    const from = positionAt(Math.min(nameOf(fn).at, syntax.span(fn.node).start));
    return { fn, from, to: positionAt(syntax.span(body).start) };
  });
  heads.sort((a, b) => a.from - b.from);
  const overlapping = (from: number, to: number): (typeof heads)[0] | undefined => {
    const end = firstAtOrAfter(heads, to + 1, (head) => head.from);
    return heads.slice(Math.max(0, end - MOST_INNER_HEADS), end).findLast((head) => head.to >= from);
  };
  const values = new Map(
    source.outline.items.flatMap(({ shape }) => {
      const value =
        "operand" in shape
          ? shape.operand
          : shape.kind === "return"
            ? shape.value
            : "expression" in shape && shape.expression;
      return value ? [[positionAt(syntax.span(value).start), value]] : [];
    }),
  );
  return {
    functionAt(line, column) {
      const fn = overlapping(positionOf(line, column), positionOf(line, column))?.fn;
      return (
        fn && {
          name: nameOf(fn).name,
          context: contextOf(fn),
          line: locate(nameOf(fn).at).line,
          isGenerator: fn.shape.generator,
        }
      );
    },
    hasHeadOn: (line) => overlapping(positionOf(line, 0), positionOf(line + 1, 0)) !== undefined,
    valueAt(line, column) {
      const value = values.get(positionOf(line, column));
      return value && valueName(source, value);
    },
  };
}
