// Source text without what it quotes, for files that may be shared.
import type { Span } from "./syntax.ts";

export interface Maskable {
  text: string;
  /** The insides of strings, template text, regular expressions, JSX text and comments, in any order. */
  quoted(): Span[];
}

/** Puts `...` for each line of quoted text, whatever its length. Lines keep their numbers. */
export function mask({ text, quoted }: Maskable): string {
  let masked = "";
  let done = 0;
  for (const { start, end } of quoted().sort((a, b) => a.start - b.start)) {
    // A node that another plugin has made has no position, and one that it has copied comes twice.
    if (start < done || end <= start) continue;
    masked += text.slice(done, start) + text.slice(start, end).replace(/\S(?:.*\S)?/g, "...");
    done = end;
  }
  return masked + text.slice(done);
}

/** What stands between the marks of a comment. */
export function insideComment(text: string, { start, end }: Span): Span {
  return { start: start + 2, end: text.startsWith("/*", start) ? end - 2 : end };
}
