// The grammar of `TIMED` and `configure({ output })`.
import { parseDuration } from "../text/duration.ts";
import { WORDS, type Word, type WordKind } from "./words.ts";

const LONGEST_TIMER_MS = 2 ** 31 - 1;

function listAllWords(): string {
  const all = Object.entries(WORDS).map(([kind, { takes }]) =>
    takes ? `${kind}:${takes.value === "path" ? "PATH" : takes.example}` : kind,
  );
  return `the words are ${all.slice(0, -1).join(", ")} and ${all.at(-1)}`;
}

/** Gives the word, or what is wrong with it. */
export function parseWord(text: string): Word | string {
  // Only the first colon counts: a Windows path has one too.
  const colon = text.includes(":") ? text.indexOf(":") : text.length;
  const kind = text.slice(0, colon).trim().toLowerCase() as WordKind;
  const value = text.slice(colon + 1).trim();
  if (!Object.hasOwn(WORDS, kind)) return listAllWords();
  const { takes } = WORDS[kind];
  if (!takes) return colon === text.length ? { kind } : `${kind} takes no value`;
  const example = `as in ${kind}:${takes.example}`;
  if (takes.value === "path") return value ? { kind, path: value } : `it needs a path, ${example}`;
  const ms = parseDuration(value) ?? 0;
  return ms >= 1 && ms <= LONGEST_TIMER_MS ? { kind, ms } : `it needs a time from 1ms to 500h, ${example}`;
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

/** A list with no output stands for the table. */
export function withImplied(words: Word[]): Word[] {
  return words.length > 0 && words.every(({ kind }) => WORDS[kind].modifies) ? [...words, { kind: "table" }] : words;
}
