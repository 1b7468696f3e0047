// The core's one entry: from a described file to the edits that time it.
import { attachTags } from "./attach.ts";
import { type Problem, sourceError } from "./errors.ts";
import { chooseIdentifiers } from "./identifiers.ts";
import { lineFinder } from "./lines.ts";
import { type ModuleClues, moduleKindOf } from "./module-kind.ts";
import { createNamer } from "./names.ts";
import { type Item, outlineOf } from "./outline.ts";
import { rewriteFunction } from "./rewrite.ts";
import { selectFunctions } from "./select.ts";
import type { Settings } from "./settings.ts";
import { accessorCode, enterCode, runtimeImport } from "./site-code.ts";
import type { Plan, Span, Syntax } from "./syntax.ts";
import { findTags } from "./tags.ts";

export interface SourceFile<N> extends ModuleClues {
  fileName: string;
  text: string;
  root: N;
  syntax: Syntax<N>;
  /** In source order. Those with no `@timed` may be left out. */
  comments: readonly Span[];
  /** The file's top-level names may meet another file's, as a script's do. */
  sharesGlobalScope?: boolean;
}

/** A descriptor's first key survives every compiler and minifier, so it shows that the file has been through. */
function isDescriptor<N>(item: Item<N>): boolean {
  const keys = item.shape.kind === "object" ? item.children.slice(0, 3) : [];
  return keys.map(({ shape }) => "name" in shape && shape.name).join() === "timedSite,name,file";
}

/** Gives `undefined` when there is nothing to time, and throws a `TimedError` for bad tags. */
export function planFile<N>(source: SourceFile<N>, settings: Settings): Plan<N> | undefined {
  const { fileName, text, syntax } = source;
  const problems: Problem[] = [];
  const tags = findTags(text, source.comments, problems);
  if (tags.length === 0 && !settings.auto) return undefined;
  const outline = outlineOf(source.root, syntax);
  if (outline.items.some(isDescriptor)) return undefined;

  const tagged = attachTags(text, tags, outline, syntax, problems);
  const selected = selectFunctions(outline, tagged, settings, problems);
  if (problems.length > 0) throw sourceError(fileName, text, problems);
  if (selected.length === 0) return undefined;

  const file = settings.recordedName(fileName);
  const ids = chooseIdentifiers(text, file, source.sharesGlobalScope === true);
  const nameOf = createNamer(outline, tagged);
  const locate = lineFinder(text);
  const namesakes = new Map<string, number>();
  const functions = selected.map((each, index) => {
    const { name, at } = nameOf(each.fn);
    const { line } = locate(at);
    const count = (namesakes.get(`${line} ${name}`) ?? 0) + 1;
    namesakes.set(`${line} ${name}`, count);
    const place = { name, file, line, ordinal: count > 1 ? count : undefined };
    const accessor = ids.global(`${index + 1}_${name.replace(/\W+/g, "_").slice(0, 40)}`);
    const names = { accessor, cache: ids.global(`${index + 1}`) };
    return {
      edits: rewriteFunction(each, enterCode(names, each.fn.shape, each.options, ids), outline, syntax, ids),
      accessor: accessorCode(names, place, each.fn.shape, each.options, ids),
    };
  });
  return {
    header: runtimeImport(moduleKindOf(fileName, outline, source), ids),
    footer: functions.map(({ accessor }) => accessor).join("\n"),
    edits: functions.reverse().flatMap(({ edits }) => edits),
  };
}
