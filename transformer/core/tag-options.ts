// The grammar of what follows `@timed`.

import type { Unit } from "../../runtime/model/types.ts";
import { parseDuration } from "../../runtime/text/duration.ts";
import type { Problem } from "./errors.ts";
import { didYouMean, quote } from "./suggest.ts";

export interface TagOptions {
  name?: string;
  off?: boolean;
  await?: boolean;
  log?: boolean;
  capture?: boolean;
  lines?: boolean;
  unit?: Unit;
  every?: number | "auto";
  slowMs?: number;
  /** A parameter or `this`, then property names. */
  by?: string[];
  labels?: [key: string, value: string][];
}

const FLAGS = ["off", "await", "log", "capture", "lines"];
const UNITS = ["ns", "us", "ms", "s"];
const NAME = String.raw`[\p{ID_Start}$_][\p{ID_Continue}$]*`;
const PATH = new RegExp(String.raw`^${NAME}(\.(#?${NAME}|\d+))*$`, "u");

/** For each option with a value: what to write, and how to read it. */
const VALUED: Record<string, { wants: string; example: string; read(value: string): TagOptions | false }> = {
  name: { wants: "a name", example: "name=db.load", read: (name) => name.trim() !== "" && { name } },
  unit: {
    wants: "ns, us, ms or s",
    example: "unit=ms",
    read(value) {
      const unit = value.toLowerCase().replace(/[µμ]/, "u");
      return UNITS.includes(unit) && { unit: unit as Unit };
    },
  },
  every: {
    wants: "a whole number from 1 up, or auto",
    example: "every=100",
    read: (value) =>
      value.toLowerCase() === "auto" ? { every: "auto" } : /^[1-9]\d{0,14}$/.test(value) && { every: Number(value) },
  },
  slow: {
    wants: "a time with its unit",
    example: "slow=50ms",
    read(value) {
      const slowMs = parseDuration(value);
      return slowMs !== undefined && { slowMs };
    },
  },
  by: {
    wants: "a parameter, or a dotted path from a parameter or `this`",
    example: "by=rows.length",
    read: (value) => PATH.test(value) && { by: value.split(".") },
  },
};

const KNOWN = [...Object.keys(VALUED), ...FLAGS, "label"];
const OTHER_WORDS: Record<string, string> = { sample: "every", async: "await", threshold: "slow", skip: "off" };

/** Gives the option, or what is wrong with it. */
function readOption(key: string, value: string | undefined): TagOptions | string {
  const lower = key.toLowerCase();
  if (FLAGS.includes(lower))
    return value === undefined ? { [lower]: true } : `\`${lower}\` takes no value; write just \`${lower}\``;
  if (Object.hasOwn(VALUED, lower)) {
    const { wants, example, read } = VALUED[lower];
    const given = value === undefined ? "" : `, not ${quote(value)}`;
    return (value !== undefined && read(value)) || `\`${lower}\` takes ${wants}${given}; write it as in \`${example}\``;
  }
  if (/^label($|\.)/.test(lower)) {
    const label = key.slice("label.".length);
    if (/^[\p{L}_][\p{L}\p{N}_.-]*$/u.test(label) && value) return { labels: [[label, value]] };
    return `bad label ${quote(key)}: it needs a key that starts with a letter, and a value, as in \`label.team=billing\``;
  }
  const word = lower.split(".")[0];
  const fix =
    didYouMean(Object.hasOwn(OTHER_WORDS, word) ? OTHER_WORDS[word] : word, KNOWN) ??
    `the options are ${KNOWN.join(", ")}.KEY. Put " - " before free text, and backticks round a mere mention of \`@timed\``;
  return `unknown option ${quote(key)}; ${fix}`;
}

/** Later options win. Labels add up. */
export function refine(base: TagOptions, over: TagOptions): TagOptions {
  const labels = [...new Map([...(base.labels ?? []), ...(over.labels ?? [])])];
  return { ...base, ...over, ...(labels.length > 0 && { labels }) };
}

export interface ParsedOptions {
  options: TagOptions;
  /** The first mistake. Its place is an offset in the text given. */
  problem?: Problem;
  /** Where the options end: at another JSDoc tag, or else at the end of the text. */
  end: number;
}

export function parseTagOptions(text: string): ParsedOptions {
  const token = /(\s*)([^\s=]*)(?:=(?:"([^"]*)"|'([^']*)'|(\S*)))?/y;
  const seen = new Set<string>();
  let options: TagOptions = {};
  for (;;) {
    const from = token.lastIndex;
    const [whole, space, key, double, single, bare] = token.exec(text) as RegExpExecArray;
    const at = from + space.length;
    const fail = (message: string): ParsedOptions => ({ options, problem: { at, message }, end: text.length });
    if (whole === space || /^(-+|[–—].*)$/.test(key)) return { options, end: text.length };
    if (key.startsWith("@")) return { options, end: at };
    if (from > 0 && space === "") return fail(`put a space before ${quote(key)}`);
    if (bare && /^["']/.test(bare)) return fail(`the value of ${quote(key)} has no closing quote`);
    const option = readOption(key || "=", double ?? single ?? bare);
    if (typeof option === "string") return fail(option);
    const identity = option.labels ? `label.${option.labels[0][0]}` : key.toLowerCase();
    if (seen.has(identity)) return fail(`\`${identity}\` is given twice; keep one`);
    seen.add(identity);
    options = refine(options, option);
  }
}
