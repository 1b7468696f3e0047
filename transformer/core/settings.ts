// Checks the plugin options, and answers which files they reach.
import path from "node:path";
import { cached } from "./cached.ts";
import { parseDefaults } from "./defaults.ts";
import { TimedError } from "./errors.ts";
import { createFileFilter } from "./file-filter.ts";
import { createFileNamer, type Naming } from "./file-names.ts";
import type { ModuleKind } from "./module-kind.ts";
import type { OwnMap } from "./origins.ts";
import type { PluginOptions } from "./plugin-options.ts";
import { leadsOutside, realPath, relativePath } from "./real-path.ts";
import { RUNTIME } from "./runtime-name.ts";
import { didYouMean, quote } from "./suggest.ts";
import type { TagOptions } from "./tag-options.ts";
import { mayHoldTag } from "./tags.ts";

type Auto = Exclude<PluginOptions["auto"], false | undefined>;

export const AUTO_WORDS = '"exported", "async" or "all"';

export function isAuto(value: unknown): value is Auto {
  return value === "exported" || value === "async" || value === "all";
}

export interface Settings {
  enabled: boolean;
  auto: Auto | undefined;
  defaults: TagOptions;
  /** Under `timed run`, untagged functions are at `every=auto` unless `defaults` says otherwise. `counted` ones may stand down. */
  hotCalls?: "sampled" | "counted";
  /** For a file that names a source map. */
  ownMap?(fileName: string, text: string): OwnMap | undefined;
  /** Absolute. */
  root: string;
  /** Whether `enabled`, `include` and `exclude` let the plugin touch a file. */
  includes(fileName: string): boolean;
  /** Whether a file is worth parsing. */
  wants(fileName: string, text: string): boolean;
  /** With `/`. It is for globs and messages, and may lead out of the project. */
  pathFromRoot(fileName: string): string;
  /** The name that a file's rows carry. */
  recordedName(fileName: string): string;
  /** What a file names in its import of the runtime. */
  runtimeSpecifier(fileName: string, kind: ModuleKind): string;
  /**
   * What to say of an `include` that reaches nothing. `files` are all those of a build, where the host knows them.
   * Without them, it goes by the files on disk.
   */
  includeWarnings(files?: string[]): string[];
}

/** A file without this has no async function and no generator. */
const MAY_PAUSE = /\b(?:async|yield)\b|\*\s*(?:[\w$#]+\s*)?[([<]/;

const MAY_HOLD_FUNCTION = /\{|=>/;

const isText = (value: unknown): boolean => typeof value === "string" && value !== "";
const GLOBS = { wants: "a glob or a list of globs", test: (value: unknown) => [value].flat().every(isText) };
const CHECKS: Record<keyof PluginOptions, { wants: string; test(value: unknown): boolean }> = {
  enabled: { wants: "true or false", test: (value) => typeof value === "boolean" },
  include: GLOBS,
  exclude: GLOBS,
  auto: { wants: AUTO_WORDS, test: (value) => isAuto(value) || value === false },
  defaults: {
    wants: 'a string of tag options, such as "slow=100ms every=auto"',
    test: (value) => typeof value === "string",
  },
  root: { wants: "the path of a folder", test: isText },
};

function fail(message: string): never {
  throw new TimedError(`ts-timed: ${message}`);
}

function show(value: unknown): string {
  return typeof value === "function" || value instanceof RegExp ? `a ${value.constructor.name}` : JSON.stringify(value);
}

function checkOptions(options: unknown): PluginOptions {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    fail(`the plugin options must be an object, not ${show(options)}`);
  }
  const known = Object.keys(CHECKS);
  for (const [key, value] of Object.entries(options)) {
    if (!known.includes(key)) {
      fail(`unknown plugin option ${quote(key)}; ${didYouMean(key, known) ?? `the options are ${known.join(", ")}`}`);
    }
    const { wants, test } = CHECKS[key as keyof PluginOptions];
    if (value !== undefined && !test(value)) fail(`the plugin option \`${key}\` must be ${wants}, not ${show(value)}`);
  }
  return options;
}

function enabledByEnvironment(): boolean {
  const word = process.env.TIMED_BUILD?.trim().toLowerCase() || "on";
  if (word !== "on" && word !== "off") fail(`TIMED_BUILD must be "on" or "off", not ${quote(word)}`);
  return word === "on";
}

/** `projectRoot` is the default `root`, and what a relative one is relative to. `naming` is for the default. */
export function resolveSettings(
  given: unknown = {},
  projectRoot: string = process.cwd(),
  naming: Naming = "built",
): Settings {
  const options = checkOptions(given);
  const root = path.resolve(projectRoot, options.root ?? ".");
  const enabled = enabledByEnvironment() && options.enabled !== false;
  const auto = options.auto || undefined;
  const realRoot = realPath(root);
  const { passes, wanted } = createFileFilter(options, root);
  const includes = (fileName: string): boolean => enabled && passes(fileName, pathFromRoot(fileName));
  const namer = cached(() => createFileNamer(realRoot, options.root === undefined ? naming : "given"));

  const mayHoldAutomatic = (text: string): boolean =>
    auto !== undefined && (auto === "async" ? MAY_PAUSE : MAY_HOLD_FUNCTION).test(text);

  /** Hosts differ in whether they follow symbolic links, in the root and in a file's path. */
  function pathFromRoot(fileName: string): string {
    const inside = [root, realRoot].map((each) => relativePath(each, fileName)).find((name) => !leadsOutside(name));
    return inside ?? relativePath(realRoot, realPath(fileName));
  }

  function includeWarnings(files?: string[]): string[] {
    if (!enabled || wanted.length === 0) return [];
    // One list often serves several builds, so an entry that is on disk is named only if the whole list is idle.
    const isAllIdle = files ? !files.some(includes) : !wanted.some(({ matchesOnDisk }) => matchesOnDisk());
    const idle = wanted.filter(({ isDangling, matches }) => isAllIdle || (isDangling && !files?.some(matches)));
    return idle.map(
      ({ text }) => `\`include\` has ${JSON.stringify(text)}, which matched no file. It is relative to ${root}`,
    );
  }

  return {
    enabled,
    auto,
    defaults: parseDefaults(options.defaults ?? "", "the plugin option `defaults`"),
    root,
    includes,
    wants: (fileName, text) =>
      (mayHoldAutomatic(text) || mayHoldTag(text)) && includes(fileName) && !isOurRuntime(text),
    pathFromRoot,
    recordedName: (fileName) => namer()(path.resolve(realRoot, pathFromRoot(fileName))),
    // The output of a compiler may be published, so it names the package. Other hosts can replace this with a path.
    runtimeSpecifier: () => RUNTIME,
    includeWarnings,
  };
}

/** A linked or bundled copy of the runtime lies outside `node_modules`, and must never time itself. */
function isOurRuntime(text: string): boolean {
  return text.startsWith("// ts-timed runtime");
}
