import { parseArgs } from "node:util";
import { didYouMean, quote } from "../transformer/core/suggest.ts";
import { Failure } from "./failure.ts";

export interface Arguments<Name extends string> {
  help: boolean;
  flags: Set<string>;
  /** The last value of each option. */
  options: Partial<Record<Name, string>>;
  /** All values of each, for an option that can be repeated. */
  lists: Partial<Record<Name, string[]>>;
  positionals: string[];
}

/** Reads a command's arguments. Each of the named options takes a value, and the flags take none. */
export function readArguments<Name extends string>(
  args: string[],
  names: readonly Name[],
  flags: string[] = [],
): Arguments<Name> {
  const types = Object.fromEntries(names.map((name) => [name, { type: "string" as const }]));
  const { tokens, positionals } = parseArgs({ args, options: types, strict: false, tokens: true });
  const read: Arguments<Name> = { help: false, flags: new Set(), options: {}, lists: {}, positionals };
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const name = names.find((each) => each === token.name);
    if (token.name === "help" || token.name === "h") read.help = true;
    else if (flags.includes(token.name)) {
      if (token.inlineValue) throw new Failure(`--${token.name} takes no value`);
      read.flags.add(token.name);
    } else if (!name) {
      const known = [...names, ...flags].map((each) => `--${each}`);
      const fix = didYouMean(token.rawName, known) ?? `the options are ${known.join(", ")}`;
      throw new Failure(`unknown option ${quote(token.rawName)}; ${fix}`);
    } else if (!token.value || token.value.startsWith("--")) throw new Failure(`--${name} needs a value`);
    else {
      read.options[name] = token.value;
      read.lists[name] = [...(read.lists[name] ?? []), token.value];
    }
  }
  return read;
}

/** The choice that an option's value names, in any letter case. */
export function choose<Choice extends string>(option: string, value: string, choices: Record<Choice, unknown>): Choice {
  const names = Object.keys(choices) as Choice[];
  const found = names.find((name) => name === value.toLowerCase());
  if (found) return found;
  throw new Failure(`--${option} takes ${names.slice(0, -1).join(", ")} or ${names.at(-1)}, not ${quote(value)}`);
}
