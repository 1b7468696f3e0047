// The grammar of `TIMED` and `configure({ output })`.
import { parseDuration } from "./duration.ts";

const FLAGS = ["off", "quiet", "table", "tree", "lines", "log", "devtools", "signals"] as const;
const FILES = ["json", "ndjson", "trace"] as const;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export type Word =
  | { kind: (typeof FLAGS)[number] | "tree-text" | "pause-lines" }
  | { kind: (typeof FILES)[number]; path: string }
  | { kind: "interval"; ms: number };

/** Gives the word, or what is wrong with it. */
function parseWord(text: string): Word | string {
  // Only the first colon counts: a Windows path has one too.
  const colon = text.includes(":") ? text.indexOf(":") : text.length;
  const name = text.slice(0, colon).trim().toLowerCase();
  const value = text.slice(colon + 1).trim();
  const flag = FLAGS.find((each) => each === name);
  if (flag) return colon === text.length ? { kind: flag } : `${flag} takes no value`;
  const file = FILES.find((each) => each === name);
  if (file)
    return value
      ? { kind: file, path: value }
      : `it needs a path, as in ${file}:timings.${file === "ndjson" ? file : "json"}`;
  if (name !== "interval") {
    return `the words are ${[...FLAGS, ...FILES.map((each) => `${each}:PATH`)].join(", ")} and interval:10s`;
  }
  const ms = parseDuration(value) ?? 0;
  return ms >= 1 && ms <= LONGEST_TIMER_MS
    ? { kind: name, ms }
    : "it needs a time from 1ms to 500h, as in interval:10s";
}

export function parseWords(list: string): { words: Word[]; problems: string[] } {
  const words = new Map<string, Word>();
  const problems: string[] = [];
  for (const text of list.split(",").map((each) => each.trim())) {
    if (!text) continue;
    const word = parseWord(text);
    if (typeof word === "string") problems.push(`ignoring the output word "${text}": ${word}`);
    else words.set(JSON.stringify(word), word);
  }
  return { words: [...words.values()], problems };
}

/**
 * Alone, `interval` and `signals` say when to write but not what, and so stand for the table. `tree` only records,
 * but alone or with `table` or `lines` it stands for its text too. The table has the lines of the tag option already.
 */
export function withImplied(words: Word[]): Word[] {
  const kinds = words.map(({ kind }) => kind).filter((kind) => kind !== "interval" && kind !== "signals");
  if (words.length > 0 && kinds.length === 0) return [...words, { kind: "table" }];
  const hasTable = kinds.includes("table");
  const printsTree = kinds.includes("tree") && (kinds.length === 1 || hasTable || kinds.includes("lines"));
  const given = words.map((word): Word => (word.kind === "lines" && hasTable ? { kind: "pause-lines" } : word));
  return printsTree ? [...given, { kind: "tree-text" }] : given;
}
