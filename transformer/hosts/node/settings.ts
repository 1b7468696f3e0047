import { TimedError } from "../../core/errors.ts";
import { resolveSettings, type Settings } from "../../core/settings.ts";
import { quote } from "../../core/suggest.ts";

function autoFromEnvironment(): string | undefined {
  const word = process.env.TIMED_AUTO?.trim().toLowerCase() || undefined;
  if (word === undefined || word === "exported" || word === "all") return word;
  throw new TimedError(`ts-timed: TIMED_AUTO must be "exported" or "all", not ${quote(word)}`);
}

export const settings: Settings = resolveSettings({ auto: autoFromEnvironment() });
