// Which functions are timed, and with which options: the defaults, then the class's tag, then the function's own.
import { cached } from "./cached.ts";
import type { Problem } from "./errors.ts";
import { exportedTargets } from "./exported.ts";
import { isLexedByNode } from "./lexed-exports.ts";
import { boundNames, closest, type FunctionItem, hasBody, type Item, is, type Source } from "./outline.ts";
import { membersOf } from "./resolve.ts";
import type { Settings } from "./settings.ts";
import { didYouMean } from "./suggest.ts";
import { refine, type TagOptions } from "./tag-options.ts";
import type { Tag } from "./tags.ts";

export interface Selected<N> {
  fn: FunctionItem<N>;
  options: TagOptions;
  /** `auto` chose it, and no tag covers it. */
  untagged: boolean;
}

const memberNames = cached(
  ({ children }: Item<unknown>) => new Set(children.map(({ shape }) => "name" in shape && shape.name)),
);

function whyNotBy<N>(fn: FunctionItem<N>, [root, ...keys]: string[]): string | undefined {
  const roots = [...fn.shape.params.flatMap(boundNames), "this"];
  if (!roots.includes(root)) {
    const fix = didYouMean(root, roots) ?? `here it can start at ${roots.map((name) => `\`${name}\``).join(", ")}`;
    return `\`by\` must start at a parameter or \`this\`, and \`${root}\` is neither; ${fix}`;
  }
  const declares = (item: Item<N>, key: string): boolean => is(item, "class") && memberNames(item).has(key);
  const unknown = keys.find((key) => key.startsWith("#") && !closest(fn, (item) => declares(item, key)));
  return unknown && `\`by\` reads \`${unknown}\`, which no class round this function declares`;
}

function whyNotAwait<N>({ shape }: FunctionItem<N>): string | undefined {
  const returnsNoPromise = shape.generator || shape.form === "constructor" || shape.form === "set";
  return returnsNoPromise ? "`await` has no effect on a generator, constructor or setter; remove it" : undefined;
}

export function selectFunctions<N>(
  source: Source<N>,
  tagged: Map<Item<N>, Tag>,
  { auto, defaults, hotCalls }: Settings,
  problems: Problem[],
): Selected<N>[] {
  const { outline } = source;
  const functionsOf = (target: Item<N>): FunctionItem<N>[] =>
    is(target, "function") ? [target] : membersOf(outline, target);
  const exported = new Set<Item<N>>(auto === "exported" ? exportedTargets(source).flatMap(functionsOf) : []);
  const isAutomatic = (fn: FunctionItem<N>): boolean =>
    auto === "async" ? fn.shape.async || fn.shape.generator : auto === "all" || exported.has(fn);

  const ownerTags = new Map<Item<N>, Tag>();
  for (const [target, tag] of tagged) {
    const functions = functionsOf(target);
    if (!is(target, "function")) for (const member of functions) ownerTags.set(member, tag);
    // An option on a class goes to the members that it fits, and has to fit at least one.
    const { by, await: awaits } = tag.options;
    for (const reasons of [functions.map((fn) => by && whyNotBy(fn, by)), awaits ? functions.map(whyNotAwait) : []]) {
      if (reasons[0] && reasons.every(Boolean)) problems.push({ at: tag.at, message: `@timed: ${reasons[0]}` });
    }
  }

  return outline.items.flatMap((fn) => {
    if (!is(fn, "function") || !hasBody(fn)) return [];
    const own = tagged.get(fn)?.options;
    const inherited = ownerTags.get(fn)?.options;
    const nearest = own ?? inherited;
    if (nearest ? nearest.off : !isAutomatic(fn) || isLexedByNode(fn, source)) return [];
    const layers: TagOptions[] = [hotCalls && !nearest ? { every: "auto" } : {}, defaults, inherited ?? {}, own ?? {}];
    const options = layers.reduce(refine);
    const by = layers.findLast((layer) => layer.by && !whyNotBy(fn, layer.by))?.by;
    return {
      fn,
      untagged: !nearest,
      options: { ...options, by, await: options.await && !fn.shape.async && !whyNotAwait(fn) },
    };
  });
}
