// The core's one entry: from a described file to the edits that time it.
import { attachTags } from "./attach.ts";
import { analyseBody } from "./body.ts";
import { createContextFinder } from "./context.ts";
import { CountedSites, mayStandDown } from "./counted-code.ts";
import { type Problem, sourceError } from "./errors.ts";
import { chooseIdentifiers } from "./identifiers.ts";
import type { Maskable } from "./mask.ts";
import { type ModuleClues, moduleKindOf } from "./module-kind.ts";
import { createNamer } from "./names.ts";
import { createOriginFinder } from "./origins.ts";
import { type Item, outlineOf, type Source } from "./outline.ts";
import { rewriteFunction } from "./rewrite.ts";
import { selectFunctions } from "./select.ts";
import type { Settings } from "./settings.ts";
import { runtimeImport, Sites } from "./site-code.ts";
import { Spots } from "./spots.ts";
import type { Plan, Span } from "./syntax.ts";
import { findTags } from "./tags.ts";
import { findWorklets, WORKLET_IS_UNTIMED } from "./worklets.ts";

export interface SourceFile<N> extends ModuleClues, Maskable, Omit<Source<N>, "outline"> {
  fileName: string;
  /** It has an `import` or an `export … from`, and so may be part of a cycle of modules. */
  importsFiles: boolean;
  /** In source order. Those with no `@timed` may be left out. */
  comments: readonly Span[];
  /** The file's top-level names may meet another file's, as a script's do. */
  sharesGlobalScope?: boolean;
}

const LINES_NEED_PAUSES =
  "@timed: this function gets no `lines`, since it has a pause that cannot be followed; see docs/limits.md";

/** A descriptor's first key survives every compiler and minifier, so it shows that the file has been through. */
function isDescriptor<N>(item: Item<N>): boolean {
  const keys = item.shape.kind === "object" ? item.children.slice(0, 3) : [];
  return keys.map(({ shape }) => "name" in shape && shape.name).join() === "timedSite,name,file";
}

/** Gives `undefined` when there is nothing to time, and throws a `TimedError` for bad tags. */
export function planFile<N>(source: SourceFile<N>, settings: Settings): Plan<N> | undefined {
  const { fileName, text, root, syntax, types } = source;
  const problems: Problem[] = [];
  const tags = findTags(text, source.comments, problems);
  if (tags.length === 0 && !settings.auto) return undefined;
  const outline = outlineOf(root, syntax);
  if (outline.items.some(isDescriptor)) return undefined;

  const outlined = { text, root, outline, syntax, types };
  const tagged = attachTags(outlined, tags, problems);
  const worklets = findWorklets(outlined);
  const selected = selectFunctions(outlined, tagged, settings, problems).filter(({ fn }) => !worklets.has(fn));
  if (problems.length > 0) throw sourceError(fileName, text, problems);
  const idleTags = [...tagged].flatMap(([item, { at, options }]) =>
    worklets.has(item) && !options.off ? { at, message: WORKLET_IS_UNTIMED } : [],
  );
  if (idleTags.length > 0) console.warn(sourceError(fileName, text, idleTags).message);
  if (selected.length === 0) return undefined;

  const file = settings.recordedName(fileName);
  // Direct `eval` may run a copy of another file's timed function, which must not find this file's sites.
  const callsEval = outline.items.some(({ shape }) => shape.kind === "call" && shape.callee === "eval");
  const ids = chooseIdentifiers(text, file, source.sharesGlobalScope || callsEval, settings.auto !== undefined);
  const nameOf = createNamer(outline, tagged);
  const contextOf = createContextFinder(outlined, (fn) => nameOf(fn).name);
  const originOf = createOriginFinder(source, settings.ownMap?.(fileName, text));
  const sites = new Sites();
  const countedSites = new CountedSites(file);
  const unmarked: Problem[] = [];
  const namesakes = new Map<string, number>();
  const edits = selected.flatMap((each) => {
    const { node, shape } = each.fn;
    const own = nameOf(each.fn);
    const { at } = own;
    const first = shape.generator ? shape.statements?.[0] : undefined;
    const bodyAt = first === undefined ? undefined : syntax.span(first).start;
    const origin = originOf({ name: own.name, nameAt: at, startAt: syntax.span(node).start, bodyAt });
    if (origin.isNotTheUsers && each.untagged) return [];
    const isNamed = tagged.get(each.fn)?.options.name !== undefined;
    const { name, context } = isNamed
      ? { ...own, context: undefined }
      : (origin.renamed ?? { ...own, context: contextOf(each.fn) });
    const { line } = origin;
    const count = (namesakes.get(`${line} ${name}`) ?? 0) + 1;
    namesakes.set(`${line} ${name}`, count);
    const ordinal = count > 1 ? count : undefined;
    const place = { name, line, ordinal, context, source: origin.source };
    const spots = new Spots(outlined, origin);
    const timed = { ...outlined, ...each, file, ids, spots, body: analyseBody(outlined, each.fn) };
    return [
      rewriteFunction(timed, (form) => {
        if (form.kind === "unmarked" && each.options.lines) unmarked.push({ at, message: LINES_NEED_PAUSES });
        const hasSpots = form.kind !== "unmarked" && spots.all.length > 0;
        const fields = hasSpots ? { ...place, spots: spots.all, fingerprint: origin.fingerprint(spots.all) } : place;
        const isCounted = settings.hotCalls === "counted" && mayStandDown(timed, form);
        return isCounted ? countedSites.add(timed, fields) : sites.add(timed, form, fields);
      }),
    ];
  });
  if (edits.length === 0) return undefined;
  if (unmarked.length > 0) console.warn(sourceError(fileName, text, unmarked).message);
  const kind = moduleKindOf(fileName, outline, source);
  const counted = countedSites.code(ids, kind === "module" && source.importsFiles);
  return {
    header: runtimeImport(kind, settings.runtimeSpecifier(fileName, kind), ids) + counted.header,
    footer: [...sites.footer(ids), ...counted.footer].join("\n"),
    edits: edits.reverse().flat(),
  };
}
