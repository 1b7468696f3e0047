// Times one project: checks its tags before tsc runs, and replaces what tsc wrote afterwards.
import fs from "node:fs";
import path from "node:path";
import { TimedError } from "../../transformer/core/errors.ts";
import { mayHoldTag } from "../../transformer/core/tags.ts";
import { readSource } from "../../transformer/hosts/read-source.ts";
import { type Attempt, alone, type Compiler } from "../typescript/compiler.ts";
import type { BuildInfos } from "./build-info.ts";
import type { Project } from "./projects.ts";

/** Each step prints each mistake that it finds in the source. */
export interface Timing {
  /** Says what the build leaves undone. */
  warn(): void;
  /** Warns, and gives whether the tags are all good. */
  check(): boolean;
  /** `emitted` is what tsc wrote. Notes the timed output for the state file, and gives whether none is missing. */
  replace(emitted: Set<string>, buildInfos: BuildInfos): boolean;
}

export const isScript = (file: string): boolean => /\.[cm]?jsx?$/.test(file);
const stemOf = (file: string): string => path.parse(file).name;
const dateOf = (file: string): number | undefined => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs;

export function timingOf(compiler: Compiler, { name, config, settings, emitsScripts, warnings }: Project): Timing {
  // As tsc does, name a source from the current folder.
  const here = `${process.cwd().replaceAll("\\", "/")}/`;
  let isClean = true;
  const attempt: Attempt = (work) => {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof TimedError)) throw error;
      const lines = error.message.split("\n").map((line) => (line.startsWith(here) ? line.slice(here.length) : line));
      console.error(lines.join("\n"));
      isClean = false;
      return undefined;
    }
  };
  const compile = compiler.timing(settings, attempt);
  // tsc deals with errors and declarations, and doing so again would check every file. As tsc does, and an editor does
  // not, read a referenced project's declarations rather than its source.
  const asTsc = { noEmitOnError: false, declaration: false, disableSourceOfProjectReferenceRedirect: true };
  const program = { ...config, options: { ...config.options, ...asTsc } };

  /** Gives the first source with a tag to time. */
  function prepare(): string | undefined {
    const isTagged = (file: string): boolean =>
      !file.endsWith(".json") && settings.includes(file) && fs.existsSync(file) && mayHoldTag(readSource(file));
    const sources = config.fileNames.filter(isTagged);
    const compiled = sources.length > 0 ? compile(alone(program, sources), () => true, "none") : [];
    return compiled.find(({ isTimed }) => isTimed)?.file;
  }

  function warn(): void {
    for (const warning of [...warnings, ...settings.includeWarnings()]) console.error(`timed: ${warning}`);
    const tagged = !emitsScripts && prepare();
    if (!tagged) return;
    const option = config.options.noEmit ? "noEmit" : "emitDeclarationOnly";
    const advice = "add ts-timed to the tool that emits JavaScript";
    console.error(`timed: ${name} sets ${option}, so this build cannot time ${path.relative("", tagged)}; ${advice}`);
  }

  function check(): boolean {
    warn();
    if (emitsScripts) prepare();
    return isClean;
  }

  /** Gives the files that it has replaced. */
  function writeTimed(emitted: Set<string>): string[] {
    // An output is named after its source, which rules out most files in an incremental build.
    const stems = new Set([...emitted].filter(isScript).map(stemOf));
    if (!settings.enabled || !emitsScripts || stems.size === 0) return [];
    const dates = new Map([...emitted].map((file) => [file, dateOf(file)]));
    const isChosen = (source: string): boolean => Boolean(config.options.outFile) || stems.has(stemOf(source));
    const outputs = compile(program, isChosen, "timed").flatMap((source) => [...source.outputs]);
    // A watching tsc may have written a file again since, from newer source. It then lists that file again.
    const current = outputs.filter(([file]) => dates.has(file) && dates.get(file) === dateOf(file));
    for (const [file, text] of current) fs.writeFileSync(file, text);
    return current.map(([file]) => file);
  }

  function replace(emitted: Set<string>, buildInfos: BuildInfos): boolean {
    const timed = writeTimed(emitted);
    const buildInfo = buildInfos.get(config.buildInfoFile);
    if (isClean) buildInfo?.record(emitted, timed);
    else buildInfo?.discard();
    return isClean;
  }
  return { warn, check, replace };
}
