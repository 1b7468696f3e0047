// `timed build` takes the arguments of tsc. The project's compiler reads them, so that it knows every flag.
import fs from "node:fs";
import { quote } from "../../transformer/core/suggest.ts";
import { isFile } from "../../transformer/hosts/find.ts";
import { readSource } from "../../transformer/hosts/read-source.ts";
import { Failure } from "../failure.ts";
import type { CommandLine, Compiler } from "../typescript/compiler.ts";

export const HELP = `Usage: timed build [-p tsconfig.json] [--watch] [FLAG...]
       timed build -b [PROJECT...] [--watch] [FLAG...]

Compiles as tsc would, with the @timed tags applied, on the project's own TypeScript 5, 6 or 7.
A project with "references" is built with them, as by tsc -b.

  -p, --project PATH   a tsconfig file, or its folder. Default: the nearest tsconfig.json
  -w, --watch          build again when a file changes
  FLAG                 any other flag of tsc, such as --outDir dist. \`tsc --all\` lists them

The plugin's options come from the tsconfig, and may be left out:

  "plugins": [{ "transform": "ts-timed/transformer", "auto": "exported" }]

TIMED_BUILD=off builds with no timing.
The exit status is that of tsc; or 1 for a bad tag; or 2 for bad usage or a bad plugin option.`;

const BUILD = /^--?(b|build)$/i;
const PROJECT = /^--?(p|project)$/i;
/** The flags that only `tsc -b` has, which the compilers' parser does not know. tsc checks their values. */
const BUILD_SWITCH = /^--?(v|verbose|d|dry|f|force|clean|stopBuildOnErrors)$/i;
const BUILD_COUNT = /^--?builders$/i;
const BUILD_PREVIEW = /^--?(d|dry|clean)$/i;
const SWITCH_VALUE = /^(true|false|null)$/;
const QUERIES = ["version", "all", "init", "showConfig", "listFilesOnly"];

export interface Request extends CommandLine {
  args: string[];
  /** It began with `-b`, so that `fileNames` are projects. */
  isBuildMode: boolean;
  /** tsc is to answer a question or to clear up, and compiles nothing. */
  compiles: boolean;
}

export function asksForHelp(args: string[]): boolean {
  return args.some((arg) => /^--?(h|help|\?)$/i.test(arg));
}

/** The value of `-p`, which is needed to find the compiler. */
export function projectArgument(args: string[]): string | undefined {
  const at = args.findLastIndex((arg) => PROJECT.test(arg));
  if (at >= 0 && !args[at + 1]) throw new Failure(`${args[at]} needs the path of a tsconfig`);
  return at >= 0 ? args[at + 1] : undefined;
}

export function withoutProject(args: string[]): string[] {
  return args.filter((arg, index) => !PROJECT.test(arg) && !PROJECT.test(args[index - 1] ?? ""));
}

/** Replaces each `@file` by its words. One that cannot be read is left for the compiler to report. */
function withFilesRead(args: string[], open: string[] = []): string[] {
  return args.flatMap((arg) => {
    if (!arg.startsWith("@") || open.includes(arg) || !isFile(arg.slice(1))) return arg;
    const matches = readSource(arg.slice(1)).matchAll(/"([^"]*)"|\S+/g);
    const words = [...matches].map(([word, quoted]) => quoted ?? word);
    return withFilesRead(words, [...open, arg]);
  });
}

/** Takes the flags of `tsc -b` out of what follows `-b`. */
function splitBuildFlags(args: string[]): { common: string[]; isPreview: boolean } {
  const common: string[] = [];
  let isPreview = false;
  for (let at = 0; at < args.length; at++) {
    const arg = args[at];
    if (BUILD_COUNT.test(arg)) at++;
    else if (BUILD_SWITCH.test(arg)) {
      const value = SWITCH_VALUE.test(args[at + 1] ?? "") ? args[++at] : "true";
      isPreview ||= BUILD_PREVIEW.test(arg) && value === "true";
    } else common.push(arg);
  }
  return { common, isPreview };
}

export function readRequest(compiler: Compiler, args: string[]): Request {
  const isBuildMode = BUILD.test(args[0] ?? "");
  const { common, isPreview } = isBuildMode
    ? splitBuildFlags(withFilesRead(args.slice(1)))
    : { common: args, isPreview: false };
  const line = compiler.readCommandLine(common);
  if (line.errors.length > 0) throw new Failure(line.errors.join(" "));
  const missing = line.fileNames.find((file) => !fs.existsSync(file));
  if (missing && !isBuildMode) throw new Failure(`unexpected ${quote(missing)}: no such file; name a tsconfig with -p`);
  return { ...line, args, isBuildMode, compiles: !isPreview && !QUERIES.some((flag) => line.options[flag]) };
}
