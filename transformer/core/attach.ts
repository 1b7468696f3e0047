// Decides what each tag is on. It goes by position alone, because every parser attaches comments in its own way.
import type { Problem } from "./errors.ts";
import { firstAtOrAfter } from "./lines.ts";
import { hasBody, type Item, is, type Outline, type Source } from "./outline.ts";
import { membersOf, resolve } from "./resolve.ts";
import type { Tag } from "./tags.ts";

const SPACE_OR_COMMENT = /\s+|\/\/.*|\/\*[\s\S]*?\*\//y;

function skipTrivia(text: string, from: number): number {
  let at = from;
  for (SPACE_OR_COMMENT.lastIndex = at; SPACE_OR_COMMENT.test(text); ) at = SPACE_OR_COMMENT.lastIndex;
  return at;
}

/** What may stand before a `//` tag and leave no doubt that it is about what follows. */
const LEADS_ON = /(^|[\n\r\u2028\u2029(=:[]|=>|\*\/|\b(export|default))$/;

/** As in `function a() {} // @timed`, which reads as if it were about `a`. */
function trailsCode(text: string, { comment }: Tag): boolean {
  let end = comment.start;
  while (/[^\S\n\r\u2028\u2029]/.test(text[end - 1] ?? "")) end--;
  return text.startsWith("//", comment.start) && !LEADS_ON.test(text.slice(Math.max(0, end - 8), end));
}

function whyNothing<N>(outline: Outline<N>, item: Item<N> | undefined): string {
  if (is(item, "function")) return "this signature has no body. Tag the function that implements it";
  if (is(item, "class") || is(item, "object")) return `this ${item.shape.kind} has no function of its own`;
  if (is(item, "call") && item.shape.form === "call")
    return "this call does not have exactly one function literal. Put the tag right before the one to time";
  const inner = is(item, "group") ? item.shape.inner[0] : is(item, "binding") ? item.shape.value : undefined;
  if (inner !== undefined && outline.byNode.has(inner)) return whyNothing(outline, outline.byNode.get(inner));
  return is(item, "binding")
    ? "this does not hold a function literal. Tag the function where it is written"
    : "put the tag right before a function, method, class or object literal";
}

/** Gives the tag of each tagged function, class and object literal. */
export function attachTags<N>(source: Source<N>, tags: Tag[], problems: Problem[]): Map<Item<N>, Tag> {
  const { text, outline, syntax } = source;
  const tagged = new Map<Item<N>, Tag>();
  if (tags.length === 0) return tagged;

  const startingAt = new Map<number, Item<N>[]>();
  const inHeadOf = new Map<Tag, Item<N> | undefined>();
  for (const item of outline.items) {
    const { start, end } = syntax.span(item.node);
    if (start < 0) continue;
    startingAt.set(start, [...(startingAt.get(start) ?? []), item]);
    // A tag among the decorators and modifiers is the node's. One inside a decorator's arguments is not.
    const headEnd = "at" in item.shape ? item.shape.at : is(item, "decorator") ? end : start;
    for (let next = firstAtOrAfter(tags, start, (tag) => tag.at); tags[next]?.at < headEnd; next++) {
      inHeadOf.set(tags[next], item.shape.kind === "decorator" ? undefined : item);
    }
  }

  /** From the outside in. Some parsers have no node for parentheses, so it looks behind those too. */
  const candidatesFor = (tag: Tag): Item<N>[] => {
    const head = inHeadOf.get(tag);
    if (head) return [head];
    const found: Item<N>[] = [];
    for (let at = skipTrivia(text, tag.comment.end); ; at = skipTrivia(text, at + 1)) {
      for (const item of startingAt.get(at) ?? []) found.push(item);
      if (text[at] !== "(") return found;
    }
  };
  const hasFunction = (target: Item<N>): boolean => is(target, "function") || membersOf(outline, target).length > 0;

  const seen = new Set<Item<N>>();
  const onSignature = new Set<Tag>();
  for (const tag of tags) {
    const fail = (message: string): void => void problems.push({ at: tag.at, message: `@timed: ${message}` });
    if (trailsCode(text, tag) && !inHeadOf.get(tag)) {
      fail("a tag at the end of a line of code is ambiguous. Put it on its own line, above the function");
      continue;
    }
    const candidates = candidatesFor(tag);
    const targetsOf = (item: Item<N>): Item<N>[] => resolve(outline, item.node).filter(hasFunction);
    const owner = candidates.find((item) => targetsOf(item).length > 0);
    if (!owner) {
      fail(`no function to time: ${whyNothing(outline, candidates[0])}`);
      continue;
    }
    if ([owner, owner.children[0]].some((item) => is(item, "function") && !hasBody(item))) onSignature.add(tag);
    for (const target of targetsOf(owner)) {
      const earlier = tagged.get(target);
      // People copy one doc comment to every overload.
      const isCopy =
        earlier &&
        onSignature.has(earlier) &&
        !seen.has(owner) &&
        JSON.stringify(earlier.options) === JSON.stringify(tag.options);
      if (earlier && !isCopy) fail("the tag is repeated for one function. Keep one, with all the options");
      tagged.set(target, tag);
    }
    seen.add(owner);
  }
  return tagged;
}
