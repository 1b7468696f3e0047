// Reads a command's arguments by the table of its options.
import { parseArgs } from "node:util";
import { didYouMean, quote } from "../transformer/core/suggest.ts";
import { Failure } from "./failure.ts";

export interface Option<Value> {
  /** What its value must be, such as "a percentage". Absent for a flag, which has none. */
  takes?: string;
  /** Gives `undefined` for a bad value. */
  read(text: string): Value | undefined;
}

type Options = Record<string, Option<unknown>>;

/** The last value of each option that is given. */
export type Values<Of extends Options> = { [Name in keyof Of]?: ReturnType<Of[Name]["read"]> };

interface Arguments<Of extends Options> {
  values: Values<Of>;
  /** All that an option was given, for one that can be repeated. */
  listOf(name: keyof Of): string[];
  words: string[];
}

/** Ends a command that is asked for its help. The message is that help. */
export class HelpAsked extends Error {}

export const FLAG: Option<true> = { read: () => true };
export const TEXT: Option<string> = { takes: "text", read: String };

/** A key of `choices`, in any letter case. `keyFor` takes its other spellings. */
export function oneOf<Key extends string>(choices: Record<Key, unknown>, keyFor = (text: string) => text): Option<Key> {
  const keys = Object.keys(choices) as Key[];
  const takes = `${keys.slice(0, -1).join(", ")} or ${keys.at(-1)}`;
  return { takes, read: (text) => keys.find((key) => key === keyFor(text).toLowerCase()) };
}

function readOption(options: Options, name: string, rawName: string, value: string | undefined): unknown {
  if (!Object.hasOwn(options, name)) {
    const known = Object.keys(options).map((each) => `--${each}`);
    const fix = didYouMean(rawName, known) ?? `the options are ${known.join(", ")}`;
    throw new Failure(`unknown option ${quote(rawName)}; ${fix}`);
  }
  const { takes, read } = options[name];
  if (!takes && value !== undefined) throw new Failure(`--${name} takes no value`);
  if (takes && (!value || value.startsWith("--"))) throw new Failure(`--${name} needs a value`);
  const result = read(value ?? "");
  if (result === undefined) throw new Failure(`--${name} takes ${takes}, not ${quote(value ?? "")}`);
  return result;
}

/** With `endsAtWord`, the first word that is no option begins `words`, which then holds all the rest, and any `--`. */
export function readArguments<Of extends Options>(
  args: string[],
  options: Of,
  help: string,
  endsAtWord = false,
): Arguments<Of> {
  const types = Object.entries(options).map(([name, { takes }]) => [name, { type: takes ? "string" : "boolean" }]);
  const { tokens, positionals } = parseArgs({ args, options: Object.fromEntries(types), strict: false, tokens: true });
  const end = tokens.find(({ kind }) => endsAtWord && kind !== "option")?.index ?? args.length;
  const given = tokens.filter((token) => token.kind === "option").filter(({ index }) => index < end);
  if (given.some(({ name }) => name === "help" || name === "h")) throw new HelpAsked(help);
  const values = given.map(({ name, rawName, value }) => [name, readOption(options, name, rawName, value)]);
  return {
    values: Object.fromEntries(values),
    listOf: (name) => given.flatMap((token) => (token.name === name ? String(token.value) : [])),
    words: endsAtWord ? args.slice(end) : positionals,
  };
}
