// Reads the tag options that are given for every function.
import { TimedError } from "./errors.ts";
import { quote } from "./suggest.ts";
import { parseTagOptions, type TagOptions } from "./tag-options.ts";

/** `source` names where the text was given. */
export function parseDefaults(text: string, source: string): TagOptions {
  const { options, problem, end } = parseTagOptions(text);
  const fail = (message: string): never => {
    throw new TimedError(`ts-timed: in ${source}: ${message}`);
  };
  if (problem) fail(problem.message);
  if (end < text.length) fail(`unexpected ${quote(text.slice(end))}; write just the options`);
  if (options.name !== undefined || options.off) fail("`name` and `off` belong in a function's own tag");
  return options;
}
