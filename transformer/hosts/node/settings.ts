// The plugin options of `ts-timed/register`, which come from the environment.
import path from "node:path";
import { pathToFileURL } from "node:url";
import { parseDefaults } from "../../core/defaults.ts";
import { TimedError } from "../../core/errors.ts";
import type { ModuleKind } from "../../core/module-kind.ts";
import { RUNTIME } from "../../core/runtime-name.ts";
import { AUTO_WORDS, isAuto, resolveSettings, type Settings } from "../../core/settings.ts";
import { quote } from "../../core/suggest.ts";
import { OWN_RUNTIME, ownFile, seesOwnPackage } from "../own-package.ts";
import { instrumenter } from "./instrumenter.ts";

function autoFromEnvironment(): string | undefined {
  const word = process.env.TIMED_AUTO?.trim().toLowerCase() || undefined;
  if (word === undefined || isAuto(word)) return word;
  throw new TimedError(`ts-timed: TIMED_AUTO must be ${AUTO_WORDS}, not ${quote(word)}`);
}

/** Splits at commas, other than those in braces, as in `src/*.{js,ts}`. */
function globsIn(list = ""): string[] | undefined {
  const globs = [""];
  let depth = 0;
  for (const character of list) {
    if (character === "{") depth++;
    if (character === "}") depth--;
    if (character === "," && depth <= 0) globs.push("");
    else globs[globs.length - 1] += character;
  }
  const given = globs.flatMap((glob) => glob.trim() || []);
  return given.length > 0 ? given : undefined;
}

export const OWN_RUNTIME_URL: string = pathToFileURL(ownFile("runtime.js")).href;

/** A hook would not do: older releases of Node ask none for the imports of an ES module that `require` loads. */
function runtimeSpecifier(fileName: string, kind: ModuleKind): string {
  // Plug'n'Play refuses a package that the project does not list.
  if (!process.versions.pnp && seesOwnPackage(path.dirname(fileName))) return RUNTIME;
  return kind === "module" ? OWN_RUNTIME_URL : OWN_RUNTIME;
}

export const included: string[] | undefined = globsIn(process.env.TIMED_INCLUDE);

const root = process.env.TIMED_ROOT || undefined;
const options = { auto: autoFromEnvironment(), include: included, exclude: globsIn(process.env.TIMED_EXCLUDE) };
// `timed run` sets `TIMED_ROOT` to its current folder, which is then only the default for all of its processes.
const given = process.env.TIMED_RUN
  ? resolveSettings(options, root, "loaded")
  : resolveSettings({ ...options, root }, process.cwd(), "loaded");

export const settings: Settings = {
  ...given,
  ...(process.env.TIMED_RUN && { hotCalls: process.env.TIMED_PROFILE === "off" ? "sampled" : "counted" }),
  ownMap: (fileName, text) => instrumenter().mapLookup(fileName, given, instrumenter().savedMapOf(fileName, text)),
  runtimeSpecifier,
  defaults: parseDefaults(process.env.TIMED_DEFAULTS?.trim() ?? "", "TIMED_DEFAULTS"),
};
