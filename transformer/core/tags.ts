// Finds `@timed` in comments.
import type { Problem } from "./errors.ts";
import { fencedLines } from "./fences.ts";
import type { Span } from "./syntax.ts";
import { parseTagOptions, type TagOptions } from "./tag-options.ts";

export interface Tag {
  /** The offset of its `@`. */
  at: number;
  comment: Span;
  options: TagOptions;
}

/** A cheap test that lets most files go unparsed. */
export function mayHoldTag(text: string): boolean {
  return /@timed/i.test(text);
}

// `@timedOut`, `@timed-out` and `@timed/core` are other words. `@timed(` and `@timed:` are slips, and get an error.
const TAG = String.raw`@timed(?=$|[\s(:=,;]|\.(?:$|\s))`;
const TAG_AT_START = new RegExp(String.raw`^[\s*/]*?${TAG}`, "i");
const CODE_OR_TAG = new RegExp(`\`[^\`]*\`|(?<![^\\s*])${TAG}`, "gi");
const LINE = /[^\r\n\u2028\u2029]+/g;

export function findTags(text: string, comments: readonly Span[], problems: Problem[]): Tag[] {
  const tags: Tag[] = [];
  for (const comment of comments) {
    const source = text.slice(comment.start, comment.end);
    if (!mayHoldTag(source)) continue;
    const isBlock = source.startsWith("/*");
    let inner = source.slice(2, isBlock ? -2 : undefined);
    while (isBlock && inner.endsWith("*")) inner = inner.slice(0, -1);
    const innerAt = comment.start + 2;
    const isJsDoc = source.startsWith("/**");
    if (!isJsDoc && (!TAG_AT_START.test(inner) || /^[\s/]*\/\*/.test(inner))) continue;

    const lines = [...inner.matchAll(LINE)];
    const fenced = fencedLines(lines.map(([line]) => line));
    for (const [number, { 0: line, index }] of lines.entries()) {
      if (fenced[number]) continue;
      const found = tagsInLine(line, innerAt + index, problems);
      for (const tag of found) tags.push({ ...tag, comment });
      if (!isJsDoc && found.length > 0) break;
    }
  }
  return tags;
}

/** For text that cannot be parsed. It takes whatever looks like a comment for one. */
export function seemsTagged(text: string): boolean {
  // A block comment starts at its last opener, since an earlier one may be in a string, such as a glob.
  const matches = text.matchAll(/\/\/(?:(?!\/\*).)*|\/\*(?:(?!\/\*)[\s\S])*?\*\//g);
  const comments = [...matches].map(({ 0: { length }, index }) => ({ start: index, end: index + length }));
  return findTags(text, comments, []).length > 0;
}

function tagsInLine(line: string, lineAt: number, problems: Problem[]): Omit<Tag, "comment">[] {
  const tags: Omit<Tag, "comment">[] = [];
  CODE_OR_TAG.lastIndex = 0;
  for (let match = CODE_OR_TAG.exec(line); match; match = CODE_OR_TAG.exec(line)) {
    if (match[0].startsWith("`")) continue;
    const from = CODE_OR_TAG.lastIndex;
    const rest = line.slice(from);
    const { options, problem, end } = parseTagOptions(rest);
    if (/^\S/.test(rest)) {
      const message = `@timed: unexpected "${rest[0]}"; options follow after a space, as in \`@timed name=load every=100\``;
      problems.push({ at: lineAt + from, message });
    } else if (problem) problems.push({ at: lineAt + from + problem.at, message: `@timed: ${problem.message}` });
    tags.push({ at: lineAt + match.index, options });
    CODE_OR_TAG.lastIndex = from + end;
  }
  return tags;
}
